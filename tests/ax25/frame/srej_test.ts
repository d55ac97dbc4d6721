import assert from "node:assert/strict";
import * as fc from "fast-check";
import { decodeSrejList, encodeSrejList } from "../../../lib/ax25/frame/srej.ts";
import { holds } from "../../support/arbitrary.ts";
import { frameOf, hex, RESPONSE } from "./examples.ts";

Deno.test("a multi-SREJ asks for N(R) and the frames in its info field", () => {
  const { nr, info } = frameOf(`${RESPONSE} 0D 03 04 08`, 128);
  assert.deepEqual([nr, ...decodeSrejList(info, 128)], [1, 2, 4]);
  assert.deepEqual(decodeSrejList(hex("40 E0"), 8), [2, 7]);
});

Deno.test("two odd bytes in a multi-SREJ are a range, which may wrap", () => {
  assert.deepEqual(decodeSrejList(hex("05 0B 10"), 128), [2, 3, 4, 5, 8]);
  assert.deepEqual(decodeSrejList(hex("FD 03"), 128), [126, 127, 0, 1]);
  assert.deepEqual(decodeSrejList(hex("05"), 128), [2]);
});

Deno.test("a multi-SREJ is written without ranges", () => {
  assert.deepEqual(encodeSrejList([2, 3, 4], 128), hex("04 06 08"));
});

Deno.test("any multi-SREJ names each frame once, and survives a round trip", () => {
  holds(fc.property(fc.uint8Array(), fc.constantFrom(8, 128), (info, modulo) => {
    const numbers = decodeSrejList(info, modulo);
    assert.deepEqual([...new Set(numbers.map((number) => number % modulo))], numbers);
    assert.deepEqual(decodeSrejList(encodeSrejList(numbers, modulo), modulo), numbers);
  }));
});
