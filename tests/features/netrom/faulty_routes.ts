import type { Address } from "@ax25/ax";
import type { Clock } from "../../../lib/base/clock.ts";
import type { CircuitId, NetRomPacket } from "../../../lib/protocols/netrom/packet.ts";
import type { Dice } from "./calls.ts";
import type { Route } from "./packet_network.ts";

/** The default `timeout`, which the nodes of the endurance runs keep. */
export const TIMEOUT = 120_000;

export interface Faults {
  readonly delay: number;
  readonly loss: number;
  readonly duplication: number;
  /** The share of packets that are late, and by how much at most. */
  readonly late: number;
  readonly lateBy: number;
}

/** The data packets that go to one end of a circuit. */
interface Flow {
  /** How many different ones have been sent. */
  count: number;
  reverse?: Flow;
}

/**
 * A route that loses, repeats and reorders packets at random. It keeps to the bound on lateness in
 * docs/netrom.md by losing what would break it.
 */
export function faultyRoute(clock: Clock, dice: Dice, faults: Faults, window: number): Route {
  const flows = new Map<string, Flow>();
  const flowTo = (node: Address, { index, id }: CircuitId) => {
    const key = `${node} ${index} ${id}`;
    return flows.get(key) ?? flows.set(key, { count: 0 }).get(key)!;
  };
  const track = (packet: NetRomPacket): Flow => {
    if (!("yours" in packet)) return { count: 0 };
    const flow = flowTo(packet.dest, packet.yours);
    if (packet.type === "info" && packet.ns === flow.count % 256) flow.count++;
    if (packet.type === "connect-ack") {
      flow.reverse = flowTo(packet.src, packet.mine);
      flow.reverse.reverse = flow;
    }
    return flow;
  };
  return (packet, deliver) => {
    const flow = track(packet);
    const [ahead, back] = [flow.count, flow.reverse?.count ?? 0];
    const copies = dice.chance(faults.loss) ? 0 : dice.chance(faults.duplication) ? 2 : 1;
    for (let i = 0; i < copies; i++) {
      const lateness = dice.chance(faults.late) ? dice.random() * faults.lateBy : 0;
      clock.after(faults.delay + lateness, () => {
        const receiptExpired = (flow.reverse?.count ?? 0) - back >= 256 - window;
        const isSpared = copies === 1 && faults.delay + lateness < TIMEOUT;
        const dataExpired = !isSpared && flow.count - ahead >= 256 - 2 * window;
        if (!receiptExpired && !dataExpired) deliver();
      });
    }
  };
}

/** A route that keeps packets in order, and takes `packetTime` to send a full one. */
export function orderlyRoute(clock: Clock, delay: number, packetTime: number): Route {
  const freeAt = new Map<string, number>();
  return (packet, deliver) => {
    const start = Math.max(clock.now(), freeAt.get(`${packet.src}`) ?? 0);
    const end = start + packetTime * (packet.type === "info" ? 1 : 0.1);
    freeAt.set(`${packet.src}`, end);
    clock.after(end + delay - clock.now(), deliver);
  };
}
