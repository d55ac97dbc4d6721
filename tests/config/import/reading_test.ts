import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { UsageError } from "../../../lib/base/errors.ts";
import { ax } from "../../support/command.ts";
import { tempFolder } from "../../support/temp.ts";
import { EVERYTHING } from "./everything.ts";
import { block, imported, radios } from "./support.ts";

Deno.test("a file is read in any case, with CRLF, Latin-1, comments and a missing ENDPORT", async () => {
  const lines = [
    ...["; mine", "NodeCall = n0call-1;me", "nodealias=#hill # hidden", "infotext ; for I"],
    ...[
      "Café; open # late",
      "; an old line",
      "**** news ****",
      "***",
      "interface=1",
      "\ttype=async",
    ],
    ...["\tprotocol=kiss", '\tcom="/dev/ttyUSB0"', "EndInterface ; 1", "port=1", " interfacenum 1"],
    ...[" id=Café #1 ; users", " frack=1000", " frack=2000", "port=2", " interfacenum=1"],
    ...[" channel=b", " idtext=;OBJECT", "endport", "\x1a"],
  ];
  const { station, omissions } = await imported(Buffer.from(lines.join("\r\n"), "latin1"));
  assert.deepEqual([station.call, station.alias, station.netrom.alias], [
    "N0CALL-1",
    undefined,
    "#HILL",
  ]);
  assert.equal(station.apps[0].info, "Café; open # late\n**** news ****");
  assert.deepEqual([station.ports[1].description, station.ports[1].t1], ["Café #1", "2s"]);
  assert.equal(station.beacons[0].text, ";OBJECT");
  assert.deepEqual(omissions.map(({ directive, reason }) => [directive.line, reason]), [
    [17, "a later line overrules it"],
  ]);
});

Deno.test("what is not translated is listed with its line and the reason", async () => {
  const { text, why, station } = await imported(
    "FRACK=1\nPACLNE=5\n=what\nENDPORT\nMQTTPASSWORD=sesame\nPMSCALL=N0CALL-1\nOBSMIN=9\n" +
      radios("MAXFRAME=200 | CWID=N0CALL | NODECALL=N0X", "") + block("PORT", 1, "") +
      block("PORT", 3, "INTERFACENUM=1") + block("CONSOLE", 1, "REVIEW=9") +
      "ROUTES\nN0FAR 7 9\n***",
  );
  assert.match(text, /^# +XROUTER.CFG:2: PACLNE=5\n# +ax does not know.*did you mean "PACLEN"/m);
  const reasons = {
    FRACK: /between PORT and ENDPORT/,
    "=what": /not of the form/,
    ENDPORT: /no such block/,
    PMSCALL: /N0CALL-1/,
    OBSMIN: /above OBSINIT/,
    MAXFRAME: /window: "200" is not/,
    CWID: /TNC or modem/,
    "NODECALL=N0X": /outside the blocks/,
    "PORT=1": /earlier block/,
    "PORT=3": /PORT=1 has the same channel/,
    REVIEW: /ax console/,
    N0FAR: /port 7 has no NET.ROM/,
  };
  for (const [start, reason] of Object.entries(reasons)) assert.match(why(start), reason);
  assert.deepEqual(station.apps, [{ use: "node" }]);
  assert.doesNotMatch(text, /sesame/);
});

Deno.test("a text without its end is refused, and never swallows the lines after it", async () => {
  await assert.rejects(imported(`CTEXT\nHi\n${radios("")}IDTEXT\nHi\n***`), /:1: CTEXT has no end/);
});

const AWKWARD = [..."\"'#:-|>!&*%@`{}[],?\\ \t\n\x1b\x7f\x85\x9b\xa0\u2028\u202e\ufeffé😀a1"];

Deno.test("any text stays within its value or comment", async () => {
  const unit = fc.constantFrom(...AWKWARD, "\nlog: x", "\n---\n", "key:\xa0", "true");
  await fc.assert(
    fc.asyncProperty(fc.string({ unit, maxLength: 20 }), async (written) => {
      const body = written.replaceAll("\n", "\n.").replace(/\s+$/gm, "").replace(/^/, ".");
      const line = `x${written.replace(/[\n\t]/g, "")}x`;
      const { station, text } = await imported(
        `INFOTEXT\n${body}\n***\nQTH=${line}\n${
          radios(`ID=${line} | RETRIES=${line}`.replace(/ \| (?!RETRIES)/g, ""))
        }`,
      );
      assert.deepEqual(Object.keys(station), [
        "call",
        "alias",
        "id",
        "ports",
        "netrom",
        "apps",
        "digi",
      ]);
      assert.deepEqual(station.apps, [{ use: "node", info: body }]);
      if (!line.includes(" | ")) assert.equal(station.ports[1].description, line);
      assert.doesNotMatch(text.replaceAll("\n", ""), /[\p{Cc}\u2028\u202e]/u);
    }),
    { numRuns: 100, seed: 1 },
  );
});

Deno.test("however a file is damaged, the result passes the check or the error is plain", async () => {
  const lines = EVERYTHING.split("\n");
  const values = [
    ..."0 1 2 3 255 99999 -1 N0CALL-1 HILL N0CALL-2 8023 x/y , KISS TCP WIDE1".split(" "),
    "",
  ];
  const edit = fc.tuple(fc.nat(lines.length - 1), fc.constantFrom(...values, undefined));
  let passed = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { minLength: 5, maxLength: 40 }), async (edits) => {
      const damaged = [...lines];
      for (const [at, value] of edits) {
        damaged[at] = value === undefined ? "" : damaged[at].replace(/=.*/, `=${value}`);
      }
      await imported(damaged.join("\n")).then(() => passed++, (error) => {
        assert(error instanceof UsageError, error);
        assert.match(error.message, /NODECALL|has no end|no port to import/);
      });
    }),
    { numRuns: 100, seed: 1 },
  );
  assert(passed > 50);
});

Deno.test("axports gives a port for each row, and guesses no device", async () => {
  const rows =
    "# name call\nvhf\tn0call-1 9600 255 2 2 m (1200 bit/s)\nnet N0CALL-9 0 9 7\nshort N0X\n";
  const { station, warnings, why } = await imported(rows, {}, "ports.txt");
  assert.deepEqual(station, {
    call: "N0CALL-1",
    id: false,
    ports: {
      vhf: {
        url: "/dev/CHANGE-ME-vhf",
        description: "2 m (1200 bit/s)",
        baud: 9600,
        paclen: 255,
        window: 2,
      },
      net: { url: "/dev/CHANGE-ME-net", call: "N0CALL-9", window: 7 },
    },
  });
  assert.match(why("net"), /"9" is not a whole number from 16/);
  assert.match(
    warnings.join("\n"),
    /^ports.txt:4: short N0X is left out.*\naxports names no devices/,
  );
});

Deno.test("the command writes a private file, and replaces one only when forced", async () => {
  using folder = tempFolder();
  const [input, output] = [folder.file("XROUTER.CFG", EVERYTHING), folder.file("station.yaml")];
  const run = (...flags: string[]) => ax(["config", "import", input, ...flags]);
  const [printed, written] = await Promise.all([run(), run("-o", output)]);
  assert.deepEqual([written.code, written.stdout, Deno.readTextFileSync(output)], [
    0,
    "",
    printed.stdout,
  ]);
  assert.equal(Deno.statSync(output).mode! & 0o077, 0);
  assert.match((await ax(["config", "check", output])).stdout, /is valid/);
  Deno.writeTextFileSync(output, "mine");
  const [refused, own] = await Promise.all([run("-o", output), run("-o", input, "--force")]);
  assert.deepEqual([refused.code, own.code], [2, 2]);
  assert.match(refused.stderr, /exists already.*--force/);
  assert.deepEqual([output, input].map((file) => Deno.readTextFileSync(file)), [
    "mine",
    EVERYTHING,
  ]);
  await run("-o", output, "--force");
  assert.equal(Deno.readTextFileSync(output), printed.stdout);
});
