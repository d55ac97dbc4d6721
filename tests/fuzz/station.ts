import assert from "node:assert/strict";
import {
  Address,
  type App,
  decodeFrame,
  encodeFrame,
  type Frame,
  type FrameOptions,
  Station,
  type StationEvent,
} from "@ax25/ax";
import { chat, echo, info, mailbox, node } from "@ax25/ax/apps";
import { digipeat } from "@ax25/ax/config";
import { VirtualClock } from "@ax25/ax/sim";
import { toBytes } from "../../lib/base/bytes.ts";
import { type CircuitId, decodePacket, encodePacket } from "../../lib/protocols/netrom/packet.ts";
import { startIp } from "../features/ip/rig.ts";
import { Wire } from "../station/wire.ts";
import { assertOneLine } from "./checks.ts";
import type { Dice } from "./dice.ts";
import { arpInfo, ipInfo, netRomInfo, nodesInfo } from "./payloads.ts";
import { heardBytes, hostileFrame } from "./traffic.ts";

const STEPS = 250;
const COMMANDS =
  ("?,I,N,N *,N DALE,R,P,U,L,MH 1,STATS,C 1 N0AAA v N0DIG,C DALE,C N0BBB-2 S,C chat,C mailbox," +
    "ADDROUTE 1 N0CCC 9,DELROUTE 1 N0AAA,ADDNODE DALE:N0CCC 1,DELNODE DALE,SENDNODES,KILL 1," +
    "SYSOP,SYSOP 00,B,S N0AAA,SB ALL,R 1,K 1,/EX,/who,/join x,/quit,Hello").split(",");

export const typedLine = (dice: Dice) => `${dice.reworded(dice.pick(COMMANDS), dice.below(2))}\r`;

/** A station that follows a link well enough to get its data in, and then breaks the rules. */
class Peer {
  #modulo: 8 | 128 = 8;
  #ns = 0;
  #nr = 0;
  #circuit: CircuitId | undefined;
  #packets = 0;
  #probe: Uint8Array | undefined;
  #owed: FrameOptions["type"] = "SABM";

  constructor(readonly dice: Dice, readonly src: string, readonly dest: string) {}

  hear(heard: Frame) {
    const { src, dest, type, ns, nr, pid, info } = decodeFrame(
      encodeFrame(heard),
      this.#modulo,
    ) as Frame;
    if (`${dest}` !== this.src || `${src}` !== this.dest) return;
    if (type === "DM" || type === "DISC") this.#owed = this.dice.pick(["SABM", "SABME", "UA"]);
    if (type === "SABM" || type === "SABME") this.#restart(type, "UA");
    if (nr !== undefined && type !== "I") this.#ns = nr % this.#modulo;
    if (ns !== undefined) this.#nr = (ns + 1) % this.#modulo;
    const packet = pid === 0xcf ? decodePacket(info) : undefined;
    if (packet?.dest.call === "L3RTT") this.#probe = info;
    if (packet && "mine" in packet) [this.#circuit, this.#packets] = [packet.mine, 0];
  }

  next() {
    const { dice, src, dest } = this;
    const ends = { src, dest, via: [], modulo: this.#modulo };
    const type = this.#owed;
    this.#owed = undefined;
    if (type && type !== "UA") this.#restart(type);
    if (type) return hostileFrame(dice, { ...ends, type, pf: true });
    if (dice.oneIn(5)) return hostileFrame(dice, ends);
    const nr = this.#nr;
    if (dice.oneIn(6)) {
      return hostileFrame(dice, { ...ends, type: dice.pick(["RR", "RNR", "REJ", "SREJ"]), nr });
    }
    if (dice.oneIn(12)) {
      return hostileFrame(dice, {
        src,
        dest: "NODES",
        via: [],
        type: "UI",
        pid: 0xcf,
        info: nodesInfo(dice),
      });
    }
    if (dice.oneIn(8)) {
      const [pid, info] = dice.oneIn(2) ? [0xcc, ipInfo(dice)] : [0xcd, arpInfo(dice)];
      return hostileFrame(dice, { ...ends, type: "UI", pid, info });
    }
    const ns = this.#ns;
    this.#ns = (ns + 1) % this.#modulo;
    const [pid, info] = this.#data();
    return hostileFrame(dice, { ...ends, type: "I", ns, nr, pid, info: info.subarray(0, 256) });
  }

  #restart(type: FrameOptions["type"], owed?: "UA") {
    [this.#modulo, this.#ns, this.#nr, this.#owed] = [type === "SABME" ? 128 : 8, 0, 0, owed];
  }

  #data(): [pid: number, info: Uint8Array] {
    const { dice } = this;
    const [data, yours] = [toBytes(typedLine(dice)).subarray(0, 236), this.#circuit];
    const [src, dest] = [Address.parse(this.src), Address.parse(this.dest)];
    if (dice.oneIn(10)) return dice.pick([[0xcc, ipInfo(dice)], [0x08, dice.bytes(9)]]);
    const probe = this.#probe;
    this.#probe = undefined;
    if (probe) return [0xcf, dice.mutated(probe, dice.below(2))];
    if (this.src !== "N0AAA" && !dice.oneIn(8)) return [0xf0, data];
    if (!yours || dice.oneIn(2)) return [0xcf, dice.mutated(netRomInfo(dice, data, yours, src), 1)];
    const ns = this.#packets++ % 256;
    return [
      0xcf,
      encodePacket({ src, dest, ttl: 9, type: "info", yours, ns, nr: dice.below(3), data }),
    ];
  }
}

/** A node with apps, a digipeater, NET/ROM and IP, among peers that mean it no good. */
export async function station(dice: Dice) {
  const [clock, wire, events] = [new VirtualClock(), new Wire(), [] as StationEvent[]];
  const peers = [["N0AAA", "N0CALL"], ["N0CCC", "N0CALL"], [
    "N0BBB-2",
    `N0CALL-${1 + dice.below(4)}`,
  ]]
    .map(([src, dest]) => new Peer(dice, src, dest));
  const ports = {
    vhf: {
      interface: wire,
      bitrate: 9600,
      quality: 200,
      inp3: dice.oneIn(2),
      sysop: dice.oneIn(3),
    },
  };
  const station = await Station.open({
    call: "N0CALL",
    alias: "HILL",
    clock,
    ports,
    onEvent: (event) => events.push(event),
  });
  const ip = await startIp(station, { address: "44.0.0.1/24" });
  await clock.run(async () => {
    await using _station = station;
    await using _ip = ip;
    using _digi = digipeat(station, { wide: true, "fill-in": true });
    station.addApp(node, { settings: { password: "a long password" } });
    [echo, chat, mailbox, info].forEach((app, i) => station.addApp(app as App, { ssid: 1 + i }));
    for (let step = 0; step < STEPS; step++) {
      wire.put({ frame: dice.oneIn(5) ? heardBytes(dice) : encodeFrame(dice.pick(peers).next()) });
      if (dice.oneIn(20)) ip.send("44.0.0.2");
      await clock.advance(dice.oneIn(60) ? "2m" : dice.pick(["1ms", "300ms", "2s"]));
      for (const { frame } of wire.sent.splice(0)) {
        const isOurs = ["N0CALL", "HILL"].includes(frame.src.call);
        // A full path has no room for our call, and is only counted down.
        const repeats = frame.via.some(({ repeated }) => repeated) ||
          frame.type === "UI" && frame.via.length === 8;
        // The node calls out under its user's callsign.
        assert(
          isOurs || repeats || events.some(({ message }) => message.includes(frame.src.call)),
          `it sent ${frame}`,
        );
        const extended = decodeFrame(encodeFrame(frame), 128) as Frame;
        assert(
          repeats || !frame.warning || !extended.warning,
          `it sent ${frame}: ${frame.warning}`,
        );
        for (const peer of peers) peer.hear(frame);
      }
    }
    await clock.advance("3h");
    const open = station.connections.filter(({ state }) => state === "connected");
    assert.deepEqual(open.map(({ remote }) => `${remote}`), [], "links outlive their peers");
    wire.take();
    await clock.advance("10m");
    assert(wire.sent.length < 200, `it goes on sending: ${wire.take().slice(0, 5)}`);
  });
  for (const { type, message, error } of events) {
    if (type === "error") throw error;
    assertOneLine(message, "an event");
  }
  await clock.advance("1s");
  assert.equal(clock.pending, 0, "a timer outlives the station");
}
