import assert from "node:assert/strict";
import { payload } from "../../support/payload.ts";
import { formatBytes, latin1, parseBytes, parseTranscript } from "./transcript.ts";

const FOLDER = new URL("recordings/", import.meta.url);
const CALLSIGN = /\b[A-Z]{1,2}\d[A-Z]{2,4}\b/g;
/** In host mode, the letter of a command may come directly before a callsign. */
const MADE_UP = /^[CI]?(N0(AX|BBS|BPQ|DIG|GONE|HAM|PY|SYS|TWO|USER|USR)|N1BPQ)$/;
/** The address of NET/ROM's probes only looks like a callsign. */
const PROBE = "L3RTT";

Deno.test("recordings hold only made-up callsigns, and no paths", () => {
  const names = [...Deno.readDirSync(FOLDER)].map(({ name }) => name);
  assert(names.length > 0);
  for (const name of names) {
    const entries = parseTranscript(Deno.readTextFileSync(new URL(name, FOLDER)));
    const text = entries.map(({ text }) => text.replaceAll("\\r", " ")).join("\n");
    const calls = text.match(CALLSIGN) ?? [];
    assert(calls.length > 0, name);
    assert.deepEqual(calls.filter((call) => !MADE_UP.test(call) && call !== PROBE), [], name);
    assert.doesNotMatch(text, /\/(tmp|home|root|opt|dev|work)\//, name);
  }
});

Deno.test("any bytes survive being written in a recording", () => {
  const notation = '<N0CALL> e1 "a \\"b\\" \\\\ <c>\\r" 00*5 c0';
  assert.equal(formatBytes(parseBytes(notation)), notation);
  const bytes = payload(20_000);
  assert.equal(latin1(parseBytes(formatBytes(bytes))), latin1(bytes));
});
