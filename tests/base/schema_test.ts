import assert from "node:assert/strict";
import * as v from "valibot";
import { UsageError } from "../../lib/base/errors.ts";
import { choice, duration, flag, integer, section, validate } from "../../lib/base/schema.ts";

Deno.test("a number may be written as text or in hex, and must be whole and in range", () => {
  const byte = integer(1, 255);
  assert.deepEqual([1, "255", "0x10"].map((each) => validate(byte, each)), [1, 255, 16]);
  for (const bad of [0, 256, 1.5, "-1", "1e2", ""]) {
    assert.throws(() => validate(byte, bad), /is not a whole number from 1 to 255/);
  }
});

Deno.test("a duration has a unit and a range", () => {
  const wait = duration("1s", "1m");
  assert.deepEqual(["1s", "60s"].map((each) => validate(wait, each)), [1000, 60_000]);
  assert.throws(() => validate(wait, 30), /needs a unit/);
  assert.throws(() => validate(wait, "2m"), /2m is not from 1s to 1m/);
});

Deno.test("a choice ignores case, and takes a version that YAML read as a number", () => {
  const version = choice(["auto", "2.0", "2.2"]);
  assert.deepEqual(["AUTO", 2, 2.2].map((each) => validate(version, each)), ["auto", "2.0", "2.2"]);
  assert.throws(() => validate(version, "3"), /not one of auto, 2.0, 2.2/);
});

Deno.test("a switch is on when it is only named", () => {
  for (const on of [true, "", "Yes", "on", 1]) assert.equal(validate(flag, on), true);
  for (const off of [false, "FALSE", "no", "off", 0]) assert.equal(validate(flag, off), false);
  assert.throws(() => validate(flag, "maybe"), /must be true or false/);
});

Deno.test("a fault names its keys, and a misspelt key comes before the missing one", () => {
  const schema = section({ ports: v.array(section({ baud: integer(50, 9600) })) });
  const faulty = (port: unknown) => () => validate(schema, { ports: [port] });
  assert.throws(faulty({ baud: 1 }), UsageError);
  assert.throws(faulty({}), { path: ["ports", 0, "baud"], message: "ports.0.baud: is missing" });
  assert.throws(faulty({ buad: 300 }), /ports.0.buad: unknown setting; did you mean "baud"/);
  assert.throws(faulty("fast"), /ports.0: must be a map/);
});
