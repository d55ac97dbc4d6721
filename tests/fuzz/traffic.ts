import type { Packet } from "../../lib/ax25/packet.ts";
import { ChannelDecoder } from "../../lib/ax25/frame/channel_decoder.ts";
import { FRAME_TYPES, hasPidField, isSType, mayCarryInfo } from "../../lib/ax25/frame/control.ts";
import { createFrame, type FrameOptions } from "../../lib/ax25/frame/create.ts";
import { encodeFrame } from "../../lib/ax25/frame/encode.ts";
import { KissCommand } from "../../lib/ax25/framing/kiss.ts";
import type { Dice } from "./dice.ts";
import { anyCall, aprsInfo, arpInfo, ipInfo, netRomInfo, nodesInfo, xidInfo } from "./payloads.ts";

const TYPES = [
  ...FRAME_TYPES.filter((type) => type !== "U"),
  "I",
  "I",
  "I",
  "RR",
  "UI",
  "UI",
  "UI",
] as const;
const PATHS = ["WIDE1-1", "WIDE2-2", "WIDE7-7", "N0CALL", "HILL", "N0DIG*", "TCPIP*", "WIDE2"];
/** Mic-E keeps a latitude in the destination. */
const GROUPS = ["APRS", "U1SPRU", "ZZLLZZ", "GPSMV", "NODES", "QST"];

function payload(dice: Dice): [pid: number, info: Uint8Array] {
  return dice.either<[number, Uint8Array]>(
    () => [0xf0, aprsInfo(dice)],
    () => [0xf0, aprsInfo(dice)],
    () => [0xcf, netRomInfo(dice)],
    () => [0xcf, nodesInfo(dice)],
    () => [0xcc, ipInfo(dice)],
    () => [0xcd, arpInfo(dice)],
    () => [dice.pick([0x08, dice.byte()]), dice.bytes(dice.oneIn(20) ? 4000 : 40)],
  );
}

/** A frame that AX.25 allows, whatever it carries, with the fields that are given. */
export function hostileFrame(dice: Dice, given: Partial<FrameOptions> = {}) {
  const { type = dice.pick(TYPES), modulo = dice.pick([8, 8, 128]) } = given;
  const number = () => dice.below(dice.oneIn(3) ? modulo : 3);
  const [pid, carried] = payload(dice);
  const info = type === "XID" ? xidInfo(dice) : hasPidField(type) ? carried : dice.bytes(6);
  return createFrame({
    src: anyCall(dice),
    dest: type === "UI" && !dice.oneIn(4) ? dice.pick(GROUPS) : anyCall(dice),
    via: dice.list(dice.pick([0, 0, 2, 8]), () => dice.pick(PATHS)),
    ...{ type, modulo, pf: dice.oneIn(2) },
    cr: isSType(type) || type === "XID" ? dice.pick(["command", "response"]) : undefined,
    ns: type === "I" ? number() : undefined,
    nr: type === "I" || isSType(type) ? number() : undefined,
    pid: hasPidField(type) ? pid : undefined,
    info: mayCarryInfo(type) ? dice.mutated(info, 1).subarray(0, 4000) : undefined,
    ...given,
  });
}

/** The bytes of a frame, which now and then is odd or bad. */
export function heardBytes(dice: Dice, given?: Partial<FrameOptions>) {
  return dice.mutated(encodeFrame(hostileFrame(dice, given)), dice.oneIn(4) ? 3 : 0);
}

/** A capture, with one conversation in the midst of other traffic, and a clock that may jump. */
export function hostilePackets(dice: Dice, most: number): Packet[] {
  const decoder = new ChannelDecoder();
  const [timed, modulo] = [!dice.oneIn(4), dice.pick([8, 128])];
  let time = Date.UTC(2026, 0, 1);
  return dice.list(most, () => {
    time += dice.oneIn(40) ? dice.pick([-1e6, 1e7, 1e12]) : dice.pick([0, 100, 3000]);
    const [src, dest] = dice.pick([["N0AAA", "N0CALL"], ["N0CALL", "N0AAA"]]);
    const frame = dice.oneIn(30)
      ? new KissCommand(1 + dice.below(6), dice.bytes(9))
      : decoder.decode(heardBytes(dice, dice.oneIn(2) ? { src, dest, via: [], modulo } : {}));
    const channel = dice.oneIn(10) ? dice.below(16) : 0;
    const dir = dice.pick(["rx", "tx", undefined]);
    return { frame, port: `${channel}`, channel, time: timed ? time : undefined, dir };
  });
}
