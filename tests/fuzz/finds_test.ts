// What fuzzing has found. Inputs that took too long or too much are in limits_test.ts.
import assert from "node:assert/strict";
import { parseFilter } from "@ax25/ax";
import { YamlFile } from "../../lib/config/yaml_file.ts";
import { parseDuration } from "../../lib/base/duration.ts";
import { imported } from "../config/import/support.ts";

Deno.test("a mistake in a filter quotes no control character", () => {
  for (const filter of ["\x1b", "src \x1b", "type \x1b", "pid \x1b", "dir \x1b", "dir rx \x1b"]) {
    assert.throws(() => parseFilter(filter), /"<0x1b>"/);
  }
});

Deno.test("a mistake in a duration quotes no control character", () => {
  assert.throws(() => parseDuration("\x1b3s"), /"<0x1b>3s"/);
});

Deno.test("a line that an import leaves out is quoted with no control character", async () => {
  await assert.rejects(imported("vhf N0CALL 9600 \x1b255 2\n", {}, "axports"), /9600 <0x1b>255/);
});

Deno.test("the limits on YAML leave room for ordinary aliases, and for brackets in text", () => {
  const ports = Array.from({ length: 200 }, (_, i) => `p${i}: { <<: *radio, window: ${i} }`);
  const brackets = "[".repeat(20);
  const text = `radio: &radio { paclen: 128 }\n${
    ports.join("\n")
  }\na: x]${brackets}\nb: |\n  ]\n# ]`;
  const { p199, a, b } = Object(new YamlFile("file", text).value);
  assert.deepEqual([p199, a, b], [{ paclen: 128, window: 199 }, `x]${brackets}`, "]\n"]);
  assert.throws(
    () => new YamlFile("file", "a: 1\nb: 2\na: 3"),
    /file:3: this key is already given/,
  );
});

Deno.test("deep lists that end before the file does are refused, and overflow no stack", () => {
  const text = `a:\n  ${"- ".repeat(20_000)}x\nb: 1\n`;
  assert.throws(() => new YamlFile("file", text), /UsageError: file.*nesting is over 16/);
});
