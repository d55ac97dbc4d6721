import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Address, createFrame } from "@ax25/ax";
import { ByteWriter } from "../../../lib/base/byte_writer.ts";
import { concat } from "../../../lib/base/bytes.ts";
import { parseIp } from "../../../lib/protocols/ip/address.ts";
import { decodeArp, encodeArp } from "../../../lib/protocols/ip/arp.ts";
import {
  damageOf,
  decodeDatagram,
  fragments,
  payloadOf,
  writeChecksum,
} from "../../../lib/protocols/ip/datagram.ts";
import type { Layer } from "../../../lib/analysis/text/layers/layer.ts";
import { arpLayer, ipLayer } from "../../../lib/analysis/text/layers/ip.ts";
import { payload } from "../../support/payload.ts";
import { datagram } from "../../features/ip/rig.ts";

const REQUEST = "000300cc070400019c6082828240622c800001000000000000002c800002";

function words(layer: Layer, info: Uint8Array) {
  const [frame, out] = [createFrame({ src: "N0AAA", dest: "N0BBB", info }), new ByteWriter()];
  const value = layer.decode(frame);
  if (value) layer.describe(out, value, frame);
  return out.takeText();
}

Deno.test("an ARP request has the bytes that other stacks send", () => {
  const request = {
    type: "request",
    senderCall: Address.parse("N0AAA-1"),
    senderIp: parseIp("44.128.0.1"),
    targetCall: undefined,
    targetIp: parseIp("44.128.0.2"),
  } as const;
  assert.equal(encodeArp(request).toHex(), REQUEST);
  assert.deepEqual(decodeArp(Uint8Array.fromHex(REQUEST.replace("00cc", "0800"))), request);
  assert.equal(decodeArp(Uint8Array.fromHex(REQUEST.slice(0, -2))), undefined);
});

Deno.test("fragments fit their MTU and join up again, even when they are cut twice", () => {
  const mtu = fc.integer({ min: 68, max: 600 });
  fc.assert(
    fc.property(fc.nat(2000), mtu, mtu, (length, first, second) => {
      const data = payload(length, length);
      const cut = (bytes: Uint8Array, mtu: number) => fragments(decodeDatagram(bytes)!, mtu);
      const pieces = cut(datagram("44.0.0.1", "44.0.0.2", { data }), first)
        .flatMap((piece) => cut(piece, second)).map((piece) => decodeDatagram(piece)!);
      let at = 0;
      for (const piece of pieces) {
        assert(piece.length <= Math.min(first, second) && !damageOf(piece));
        assert.deepEqual([piece.offset, piece.moreFragments], [at, piece !== pieces.at(-1)]);
        at += payloadOf(piece).length;
      }
      assert.deepEqual(concat(pieces.map(payloadOf)), data);
    }),
    { seed: 1 },
  );
});

Deno.test("only the options that ask for it are copied to later fragments", () => {
  const data = concat([Uint8Array.fromHex("0703040194040000"), payload(100, 1)]);
  const bytes = datagram("44.0.0.1", "44.0.0.2", { data });
  bytes[0] += 2;
  writeChecksum(bytes.subarray(0, 28), 10);
  const options = fragments(decodeDatagram(bytes)!, 100)
    .map((piece) => piece.subarray(20, 4 * (piece[0] & 15)).toHex());
  assert.deepEqual(options, ["0703040194040000", "94040000"]);
});

Deno.test("the monitor puts each header in words", () => {
  const shown = (protocol: number, hex: string, cut = 0) => {
    const bytes = datagram("44.0.0.1", "44.0.0.2", { protocol, data: Uint8Array.fromHex(hex) });
    return words(ipLayer(), bytes.subarray(0, bytes.length - cut));
  };
  assert.deepEqual([
    words(arpLayer(), Uint8Array.fromHex(REQUEST)),
    shown(1, "0800000000070002"),
    shown(1, "0304000000000100"),
    shown(17, "04000035000a00006869"),
    shown(6, "00500400fffffffe000000016012020000000000020400d8"),
    shown(6, "00500400", 2),
  ], [
    "who has 44.128.0.2? tell 44.128.0.1 at N0AAA-1",
    "44.0.0.1 > 44.0.0.2 ttl=64 ICMP echo request id=7 seq=2",
    "44.0.0.1 > 44.0.0.2 ttl=64 ICMP fragmentation needed mtu=256",
    "44.0.0.1:1024 > 44.0.0.2:53 ttl=64 UDP len=2",
    "44.0.0.1:80 > 44.0.0.2:1024 ttl=64 TCP SYN,ACK seq=4294967294 ack=1 win=512 mss=216 len=0",
    "44.0.0.1 > 44.0.0.2 ttl=64 protocol=6 len=24 (cut off after 22 bytes)",
  ]);
});

Deno.test("no bytes make a layer throw, or write what is unsafe on a terminal", () => {
  const bytes = fc.uint8Array({ maxLength: 70, size: "max" });
  fc.assert(
    fc.property(bytes, fc.constantFrom(1, 6, 17), fc.nat(90), (data, protocol, end) => {
      const ip = datagram("44.0.0.1", "44.0.0.2", { protocol, data }).subarray(0, end);
      const arp = concat([Uint8Array.fromHex(REQUEST.slice(0, 16)), data.map((byte) => byte & ~1)]);
      const text = words(ipLayer(), ip) + words(ipLayer(), data) + words(arpLayer(), arp);
      assert.match(text, /^[ -~]*$/);
      assert.doesNotMatch(text, /NaN|undefined/);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
