import assert from "node:assert/strict";
import * as fc from "fast-check";
import { type AprsOptions, encodeAprs } from "../../../lib/aprs.ts";
import { UsageError } from "../../../lib/base/errors.ts";
import { holds } from "../../support/arbitrary.ts";
import { decode } from "./support.ts";

const position = "51.5,-0.125";

Deno.test("each kind of packet is spelt as the specification has it", () => {
  const cases: [AprsOptions, string][] = [
    [{ position }, "!5130.00N/00007.50W-"],
    [{ position: "33.99999S 151.2E", symbol: "Car", messaging: true }, "=3400.00S/15112.00E>"],
    [{ position: "io91wm", altitude: "-10ft", comment: "Hi" }, "!5131.25N/00007.50W-/A=-00010Hi"],
    [{ position, altitude: 120, comment: "PHG5130" }, "!5130.00N/00007.50W-PHG5130/A=000394"],
    [{ position, ambiguity: 3 }, "!513 .  N/0000 .  W-"],
    [{ position: "51.504169,-0.125", compressed: true, symbol: "1#" }, "!b4JjSNK,C#  !"],
    [{ position, object: "NET", killed: true }, ";NET      _111111z5130.00N/00007.50W/"],
    [{ status: "Net at 8" }, ">Net at 8"],
    [{ message: "Hi", addressee: "n0bbb-2", messageId: "7" }, ":N0BBB-2  :Hi{7"],
  ];
  for (const [options, text] of cases) assert.equal(encodeAprs(options), text);
  assert.match(encodeAprs({ position, object: "A" }, Date.UTC(2026, 0, 2, 3, 4)), /\*020304z/);
});

Deno.test("any position is read back to within its format's step", () => {
  const degrees = (limit: number) => fc.double({ min: -limit, max: limit, noNaN: true });
  holds(fc.property(degrees(90), degrees(180), fc.boolean(), (latitude, longitude, compressed) => {
    const packet = decode(encodeAprs({ position: { latitude, longitude }, compressed }))!;
    const step = compressed ? 4e-6 : 8.4e-5;
    assert(Math.abs(packet.latitude! - latitude) < step);
    assert(Math.abs(packet.longitude! - longitude) < step);
  }));
});

Deno.test("options that cannot be sent are refused with the reason", () => {
  const cases: [AprsOptions, RegExp][] = [
    [{}, /one of a position/],
    [{ position, status: "Hi" }, /one of a position/],
    [{ position: "151.2,-33.9" }, /latitude comes first/],
    [{ position: "51,5 0,12" }, /not a position/],
    [{ position: "-51S,0E" }, /both a sign and a hemisphere/],
    [{ position, symbol: "baloon" }, /did you mean "balloon"/],
    [{ position, altitude: "120" }, /units m, km, ft/],
    [{ position, altitude: "400km" }, /altitude is from/],
    [{ position, ambiguity: 5 }, /from 0 to 4/],
    [{ position, ambiguity: 1, compressed: true }, /cannot be ambiguous/],
    [{ position, comment: "a\nb" }, /one line/],
    [{ position, object: "MUCH TOO LONG" }, /1 to 9 bytes/],
    [{ object: "NET" }, /needs "position"/],
    [{ message: "Hi" }, /needs "addressee"/],
    [{ message: "a{1", addressee: "N0BBB" }, /does not allow \{/],
    [{ message: "x".repeat(68), addressee: "N0BBB" }, /67 characters/],
    [{ message: "Hi", addressee: "N0BBB", messageId: "123456" }, /one to five/],
  ];
  for (const [options, reason] of cases) {
    assert.throws(
      () => encodeAprs(options),
      (e) => e instanceof UsageError && reason.test(e.message),
    );
  }
});
