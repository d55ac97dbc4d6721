import assert from "node:assert/strict";
import { decodeFrmr } from "../../../lib/ax25/frame/frmr.ts";
import { hex } from "./examples.ts";

Deno.test("LinBPQ's FRMR names SABME as an unknown control field", () => {
  assert.deepEqual(
    decodeFrmr(hex("7F 00 01")),
    { control: 0x7f, response: false, vs: 0, vr: 0, reasons: ["unknown-control"] },
  );
});

Deno.test("a FRMR gives its sequence state in both moduli, and nothing at other lengths", () => {
  const state = { response: true, vs: 5, vr: 3, reasons: ["bad-nr"] };
  assert.deepEqual(decodeFrmr(hex("E1 7A 08")), { control: 0xe1, ...state });
  assert.deepEqual(decodeFrmr(hex("01 C9 0A 07 08")), { control: 0x01c9, ...state });
  for (const length of [0, 2, 4, 6]) assert.equal(decodeFrmr(new Uint8Array(length)), undefined);
});
