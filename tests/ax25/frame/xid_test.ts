import assert from "node:assert/strict";
import * as fc from "fast-check";
import { decodeXid, encodeXid, type Xid } from "../../../lib/ax25/frame/xid.ts";
import { holds } from "../../support/arbitrary.ts";
import { hex } from "./examples.ts";

const OFFER = { duplex: false, rej: true, srej: true, multiSrej: true, segmenter: false };

function assertBothWays(digits: string, xid: Xid) {
  assert.deepEqual(decodeXid(hex(digits)), xid);
  assert.deepEqual(encodeXid(xid), hex(digits));
}

Deno.test("Dire Wolf's XID command is read and written", () => {
  assertBothWays(
    "82 80 00 17 02 02 21 00 03 03 86 A8 22 06 02 08 00 08 01 20 09 02 0B B8 0A 01 0A",
    { ...OFFER, modulo: 128, paclen: 256, window: 32, t1: 3000, retries: 10, reversed: false },
  );
});

Deno.test("LinBPQ's XID command, with its bit fields reversed, is read and written", () => {
  assertBothWays(
    "82 80 00 10 02 02 00 21 03 03 22 A4 86 06 02 08 00 08 01 07",
    { ...OFFER, modulo: 8, paclen: 256, window: 7, reversed: true },
  );
});

Deno.test("an XID's absent parameters stay absent, and its empty ones take the default", () => {
  assert.deepEqual(decodeXid(hex("")), {});
  assert.deepEqual(
    decodeXid(hex("82 80 00 08 06 00 08 00 09 00 0A 00")),
    { paclen: 256, window: 32, t1: 3000, retries: 10 },
  );
  const { srej, modulo } = decodeXid(hex("82 80 00 02 03 00")) ?? {};
  assert.deepEqual([srej, modulo], [true, 128]);
});

Deno.test("unknown XID parameters are skipped", () => {
  assert.deepEqual(decodeXid(hex("82 80 00 09 05 02 01 02 08 01 04 10 00")), { window: 4 });
});

Deno.test("a malformed XID gives nothing", () => {
  for (const digits of ["82", "81 80 00 00", "82 80 00 03 08 01", "82 80 00 02 08 01 04"]) {
    assert.equal(decodeXid(hex(digits)), undefined, digits);
  }
});

Deno.test("a number too large for its XID field is capped, not wrapped", () => {
  assert.deepEqual(decodeXid(encodeXid({ t1: 70_000, retries: 256 })), { t1: 65535, retries: 255 });
});

Deno.test("any XID survives a round trip", () => {
  const anyXid = fc.record({
    duplex: fc.boolean(),
    rej: fc.boolean(),
    srej: fc.boolean(),
    multiSrej: fc.boolean(),
    segmenter: fc.boolean(),
    reversed: fc.boolean(),
    modulo: fc.constantFrom(8, 128),
    paclen: fc.nat(4096),
    window: fc.nat(127),
    t1: fc.nat(65535),
    retries: fc.nat(255),
  });
  holds(fc.property(anyXid, (xid) => assert.deepEqual(decodeXid(encodeXid(xid)), { ...xid })));
});

Deno.test("any parameter bytes give whole numbers or nothing", () => {
  holds(
    fc.property(fc.uint8Array({ max: 11 }), (body) => {
      const xid = decodeXid(Uint8Array.of(0x82, 0x80, 0, body.length, ...body)) ?? {};
      return Object.values(xid).every((value) => Number.isSafeInteger(Number(value)));
    }),
    5000,
  );
});
