// What frames carry: well-formed at first, so that a change reaches deep into its parser.
import { concat, toBytes } from "../../lib/base/bytes.ts";
import { Address } from "../../lib/ax25/frame/address.ts";
import { encodeXid } from "../../lib/ax25/frame/xid.ts";
import { encodeArp } from "../../lib/protocols/ip/arp.ts";
import { encodeDatagram, writeChecksum } from "../../lib/protocols/ip/datagram.ts";
import { encodeBroadcast } from "../../lib/protocols/netrom/broadcast.ts";
import { type CircuitId, encodePacket, type Transport } from "../../lib/protocols/netrom/packet.ts";
import { encodeProbe } from "../../lib/protocols/netrom/l3rtt.ts";
import { encodeRif } from "../../lib/protocols/netrom/rif.ts";
import { type Dice, NASTY } from "./dice.ts";

const APRS = [
  "!5130.25N/00007.50W>088/036/A=001234 Hi !W99!",
  "@211000z5130.25N/00007.50W_220/004g005t077r000p000P000h50b09900L123",
  '=3352.00S\\15112.00E#PHG5132 145.500MHz T100 -060 |!!!"!#|',
  "/100000h513 .  N/00017.55W\\088/036/270/729 RNG0050 DFS2360",
  "=/4JjSNK,C>7P_ !w#{!",
  "!/4JjSNK,C_7P[g005t077h00",
  '`v_No\\v>/]"4T}Hi=',
  "'v_No\\v>/`|!!!\"|!w#{!_%",
  "_12211000c220s004g009t041h87b10132wRSW",
  "$ULTW00640040FFCE00002710000000000000----0001000100640032",
  "!!00000066013D000028710166--------0158053201200210",
  ";Café    *211000z/4JjSNK,C>7P_",
  ")AID!5130.25N/00007.50WA",
  ":N0CALL   :Hello{AB}07",
  ":N0CALL   :ack84",
  ":BLN1     :Net at 8",
  ":N0AAA    :PARM.A,B,C",
  ":N0AAA    :UNIT.V,deg",
  ":N0AAA    :EQNS.0,5.2,0,1,.53,-32",
  ":N0AAA    :BITS.10110000,Title",
  "T#007,12,3.5,-4,,255,10000001,Hi",
  ">211000zNet tonight",
  ">IO91SX/G Hi^B7",
  "[IO91SX] Hi",
  "$GPRMC,100000,A,5130.25,N,00007.50,W,36.0,90.0,211226,,",
  "$GNGGA,100000.00,5130.25,N,00007.50,W,1,08,0.9,120.5,M,,,,",
  "$GPGLL,4916.45,N,12311.12,W,225444,A*31",
  "$GPWPL,5130.25,N,00007.50,W,CAMP",
  "<IGATE,MSG_CNT=1",
  "?APRS?",
];

export const CALLS = ["N0CALL", "N0CALL-1", "N0AAA", "N0BBB-2", "N0CCC", "HILL"];

export function anyCall(dice: Dice) {
  return Address.parse(dice.oneIn(8) ? `N${dice.below(1e5)}-${dice.below(16)}` : dice.pick(CALLS));
}

export function aprsInfo(dice: Dice): Uint8Array {
  const wraps = dice.oneIn(5) ? dice.pick([1, 1, 2, 9]) : 0;
  const text = "}WEB-xx>APZ001,TCPIP,N0AAA-1*:".repeat(wraps) + dice.pick(APRS);
  return dice.oneIn(2)
    ? dice.mutated(toBytes(text))
    : toBytes(dice.reworded(text, 2).slice(0, 4000));
}

export function xidInfo(dice: Dice) {
  const edge = () => dice.pick([undefined, 0, 1, 7, 127, 256, 65_535]);
  const [rej, srej, multiSrej, segmenter, reversed] = dice.list(5, () => dice.oneIn(2));
  return encodeXid({
    ...{ rej, srej, multiSrej, segmenter, reversed, modulo: dice.pick([undefined, 8, 128]) },
    ...{ paclen: edge(), window: edge(), t1: edge(), retries: edge() },
  });
}

const alias = (dice: Dice) => dice.pick(["HILL", "DALE", "#X", dice.pick(NASTY).slice(0, 6)]);

export function nodesInfo(dice: Dice) {
  const nodes = dice.list(11, () => ({
    ...{ call: anyCall(dice), alias: alias(dice) },
    ...{ neighbour: anyCall(dice), quality: dice.byte() },
  }));
  return encodeBroadcast({ type: dice.oneIn(8) ? "poll" : "nodes", alias: alias(dice), nodes });
}

/** A packet, a probe or an INP3 frame, perhaps for a circuit that is known to be open. */
export function netRomInfo(dice: Dice, data = dice.bytes(30), open?: CircuitId, from?: Address) {
  const small = () => dice.oneIn(4) ? dice.byte() : dice.below(3);
  const time = () => dice.pick([0, 10, 500, 599_990, 600_000]);
  const [mine, yours] = [{ index: small(), id: small() }, open ?? { index: small(), id: small() }];
  const [window, ns, nr, user, src] = [
    small(),
    small(),
    small(),
    anyCall(dice),
    from ?? anyCall(dice),
  ];
  const transport = dice.pick<Transport>([
    {
      type: "connect",
      mine,
      window,
      user,
      node: src,
      timeout: dice.pick([undefined, 0, 1000, 65_535_000]),
    },
    { type: "connect", mine, window, user, node: src, service: small() },
    { type: "connect-ack", mine, yours, window, initialTtl: small() },
    ...Array(4).fill({ type: "info", yours, ns, nr, data: data.subarray(0, 236) }),
    { type: "info-ack", yours, nr },
    { type: dice.pick(["disconnect", "disconnect-ack"]), yours },
    { type: "reset", mine },
    { type: "extension", family: 0, protocol: 1, data: dice.bytes(24) },
    { type: "extension", family: dice.pick([0, 12, 15]), protocol: small(), data },
  ]);
  const [choke, nak, more, compressed] = dice.list(4, () => dice.oneIn(5));
  const dest = dice.oneIn(4) ? anyCall(dice) : Address.parse("N0CALL");
  const packet = () =>
    encodePacket({ src, dest, ttl: dice.byte(), ...transport, choke, nak, more, compressed });
  const record = () => ({
    call: anyCall(dice),
    alias: alias(dice),
    hops: small(),
    tripTime: time(),
  });
  return dice.either(
    packet,
    packet,
    packet,
    () => encodeRif(dice.list(13, record)),
    () =>
      encodeProbe(src, {
        ...{ stamp: dice.below(1e9), smoothed: time(), last: time(), serial: small() },
        ...{ alias: alias(dice), software: "X", inp3: true, maxTripTime: time(), maxHops: small() },
      }),
  );
}

const anyIp = (dice: Dice) =>
  dice.pick([0x2c000001, 0x2c000002, 0x2c0000ff, 0x7f000001, 0, 2 ** 32 - 1]);

export function ipInfo(dice: Dice) {
  const ends = { src: anyIp(dice), dest: anyIp(dice), id: 1 };
  const data = concat([dice.bytes(8), dice.bytes(dice.oneIn(8) ? 1500 : 40)]);
  const bytes = encodeDatagram({ ...ends, protocol: dice.pick([1, 4, 6, 17, 93]) }, data);
  // The header's length, the datagram's, its fragment offset and its time to live.
  for (const at of [0, 3, 6, 7, 8]) {
    if (dice.oneIn(6)) {
      bytes[at] = at ? dice.byte() : 0x40 + dice.below(16);
    }
  }
  writeChecksum(bytes.subarray(0, Math.max(20, 4 * (bytes[0] & 15))), 10);
  return bytes;
}

export function arpInfo(dice: Dice) {
  const [senderCall, senderIp, targetIp] = [anyCall(dice), anyIp(dice), anyIp(dice)];
  return encodeArp({ type: dice.pick(["request", "reply"]), senderCall, senderIp, targetIp });
}
