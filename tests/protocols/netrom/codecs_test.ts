import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Address, createFrame } from "@ax25/ax";
import { ByteWriter } from "../../../lib/base/byte_writer.ts";
import { decodeBroadcast, encodeBroadcast } from "../../../lib/protocols/netrom/broadcast.ts";
import { decodePacket, encodePacket } from "../../../lib/protocols/netrom/packet.ts";
import { encodeProbe } from "../../../lib/protocols/netrom/l3rtt.ts";
import { decodeRif, encodeRif } from "../../../lib/protocols/netrom/rif.ts";
import { netRomLayer } from "../../../lib/analysis/text/layers/netrom.ts";

const [A, B, C, USER] = ["9c608282824062", "9c608484844064", "9c608686864066", "9c60aaa6a44060"];
const bytes = (hex: string) => Uint8Array.fromHex(hex.replaceAll(" ", ""));
const hex = (text: string) => new TextEncoder().encode(text).toHex();

function shown(info: Uint8Array, type: "I" | "UI" = "I") {
  const numbers = type === "I" ? { ns: 0, nr: 0 } : {};
  const frame = createFrame({ src: "N0AAA", dest: "NODES", type, pid: 0xcf, info, ...numbers });
  const [layer, out] = [netRomLayer(), new ByteWriter()];
  const value = layer.decode(frame);
  if (value) layer.describe(out, value, frame);
  return new TextDecoder().decode(out.take());
}

const PACKETS = {
  [`012a0000 01 04 ${USER} ${A} 3c00`]:
    "connect ttl=25 mine=1/42 window=4 user=N0USR node=N0AAA-1 timeout=1m",
  [`012a2c01 08 04 ${USER} ${A}`]:
    "connect ttl=25 mine=1/42 window=4 user=N0USR node=N0AAA-1 service=300",
  "012a0577 02 0419": "connect-ack ttl=25 yours=1/42 mine=5/119 window=4 initialTtl=25",
  "012a0000 82 00": "connect-ack ttl=25 yours=1/42 mine=0/0 window=0 choke",
  "05770000 03": "disconnect ttl=25 yours=5/119",
  "05770000 04": "disconnect-ack ttl=25 yours=5/119",
  "05770203 25 4e0d": "info ttl=25 yours=5/119 ns=2 nr=3 more: N<0x0d>",
  "012a0001 c6": "info-ack ttl=25 yours=1/42 nr=1 choke nak",
  "012a012a 07": "reset ttl=25 mine=1/42",
  [`00010000 00 ${A}1d ${C}9c`]: "record-route ttl=25 route=N0AAA-1,N0CCC-3*",
  "00000000 0f 41": "unknown ttl=25 opcode=15: A",
};

Deno.test("each kind of packet is read, shown and written back as it was", () => {
  for (const [transport, words] of Object.entries(PACKETS)) {
    const packet = bytes(`${A} ${B} 19 ${transport}`);
    assert.equal(shown(packet), `N0AAA-1 > N0BBB-2 ${words}`);
    assert.deepEqual(encodePacket(decodePacket(packet)!), packet);
  }
});

Deno.test("BPQ's offer of compression is no part of its timeout, and a short request is none", () => {
  const request = `${A} ${B} 19 012a0000 01 04 ${USER}`;
  assert.match(shown(bytes(`${request} ${A} 3c405a`)), / timeout=1m$/);
  assert.equal(decodePacket(bytes(request)), undefined);
});

Deno.test("a broadcast is read without its partial last entry", () => {
  const whole = bytes(`ff ${hex("ALPHA ")} ${C} ${hex("CHARLY")} ${B} c8`);
  assert.deepEqual(encodeBroadcast(decodeBroadcast(Uint8Array.of(...whole, 1, 2))!), whole);
  assert.equal(shown(whole, "UI"), "nodes from ALPHA: CHARLY:N0CCC-3 via N0BBB-2 quality=200");
  assert.equal(shown(bytes(`fe ${hex("A\x1b[2J ")}`), "UI"), "poll from A?[2J");
});

Deno.test("a routing information frame is read up to an option that is damaged", () => {
  const rif = `ff ${A} 01 002d 0700 ${hex("ALPHA")} 00 ${C} 1f ea60 00`;
  assert.deepEqual(encodeRif(decodeRif(bytes(rif))), bytes(rif));
  assert.equal(
    shown(bytes(`${rif} ${B} 02 0001 07012c80000120 031709 00 ${USER} 01 0001 0900 41`)),
    "INP3: ALPHA:N0AAA-1 hops=1 tripTime=450ms, N0CCC-3 withdrawn, " +
      "N0BBB-2 hops=2 tripTime=10ms ip=44.128.0.1/32 option23=09",
  );
});

Deno.test("a probe has its fields in their columns", () => {
  const times = { stamp: 12345, smoothed: 400, last: 380, maxTripTime: 50_000, maxHops: 15 };
  const names = { serial: 7, alias: "HILL", software: "ax", inp3: true };
  const probe = encodeProbe(Address.parse("N0AAA-1"), { ...times, ...names });
  assert.equal(
    new TextDecoder().decode(probe.subarray(20)),
    "L3RTT:      12345         40         38          7 HILL   LEVEL3_V2.1 ax       $M5000 $N $H15\r",
  );
  assert.equal(
    shown(probe),
    "N0AAA-1 > L3RTT l3rtt ttl=2 stamp=12345 smoothed=400ms last=380ms serial=7 alias=HILL " +
      "software=ax inp3 maxTripTime=50s maxHops=15",
  );
});

Deno.test("whatever follows a header is shown as harmless text", () => {
  const starts = fc.constantFrom("ff", "fe", `ff${A}`, `${A}${B}19`, `${A}9866a4a8a8406002`);
  fc.assert(
    fc.property(
      starts,
      fc.uint8Array({ maxLength: 80, size: "max" }),
      fc.constantFrom("I", "UI"),
      (start, rest, type) => !/\p{Cc}/u.test(shown(bytes(start + rest.toHex()), type)),
    ),
    { seed: 1, numRuns: 3000 },
  );
});
