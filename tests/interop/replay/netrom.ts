import type { Progress } from "./protocol.ts";
import { formatBytes, latin1 } from "./transcript.ts";

// Offsets in a packet. They are read here by hand, so that a fault in ax's codec cannot hide itself.
const DEST = 7;
const TTL = 14;
const CIRCUIT = 15;
const NS = 17;
const NR = 18;
const OPCODE = 19;
const DATA = 20;

const CONNECT = 1;
const CONNECT_ACK = 2;
const DISCONNECT = 3;
const DISCONNECT_ACK = 4;
const INFO = 5;
const INFO_ACK = 6;
const RESET = 7;
const SERVICE_CONNECT = 8;

/** The first byte of a nodes broadcast, and of an INP3 routing frame. */
const SIGNATURE = 0xff;
const BROADCAST_HEADER = 7;
const BROADCAST_ENTRY = 21;
const WITHDRAWN_TICKS = 60_000;

function callAt(packet: Uint8Array, at: number) {
  const call = latin1(packet.slice(at, at + 6).map((byte) => byte >> 1)).trimEnd();
  return `${call}-${packet[at + 6] >> 1 & 15}`;
}

/** A circuit's index and id, which are unique only together with the node at ax's side. */
function circuitAt(packet: Uint8Array, node: number, at: number) {
  return `${callAt(packet, node)} circuit ${packet.slice(at, at + 2).toHex()}`;
}

/**
 * The NET/ROM packets on one wire, treated as `Ax25` treats frames. ax numbers its circuits by the
 * time of day, so those numbers are masked in its packets and replaced in the peer's.
 */
export class NetRomTraffic {
  /** ax's names for its circuits, in the order of their first use. */
  readonly #own: string[] = [];
  /** The peer's name for each of those. */
  readonly #peerNames = new Map<string, string>();
  /** The next new N(S) and the last N(R) from ax, by the peer's name. */
  readonly #numbers = new Map<string, { ns: number; nr: number }>();

  constructor(readonly wire: string, readonly progress: Progress) {}

  /** Which entries share a broadcast depends on when it is sent, so each counts alone. */
  broadcast(route: string, info: Uint8Array) {
    const header = `${this.wire} ${route} ${formatBytes(info.slice(0, BROADCAST_HEADER))}`;
    this.progress.note(header);
    for (let at = BROADCAST_HEADER; at < info.length; at += BROADCAST_ENTRY) {
      this.progress.note(`${header} ${formatBytes(info.slice(at, at + BROADCAST_ENTRY))}`);
    }
  }

  fromAx(packet: Uint8Array) {
    if (packet[0] === SIGNATURE) return this.#routes(packet);
    if (/^(L3RTT|KEEPLI)-/.test(callAt(packet, DEST))) {
      const probe = formatBytes(packet).replace(/L3RTT:( +\d+){4}/, "L3RTT: (times)");
      return this.progress.note(`${this.wire} ${probe}`);
    }
    const opcode = packet[OPCODE] & 15;
    // A reset answers a packet that came after the end of its circuit, which depends on timing.
    if (opcode === RESET) return;
    const circuit = circuitAt(packet, 0, CIRCUIT);
    const name = `${this.wire} ${circuit}`;
    if (opcode === INFO || opcode === INFO_ACK) {
      const numbers = this.#numbersOf(circuit);
      this.progress.add(`${name} acknowledgements`, packet[NR] - numbers.nr & 255);
      numbers.nr = packet[NR];
      if (opcode === INFO_ACK || packet[NS] !== numbers.ns) return;
      numbers.ns = numbers.ns + 1 & 255;
      const header = formatBytes(packet.slice(DEST, TTL + 1));
      return this.progress.append(`${name} data to ${header}`, packet.slice(DATA));
    }
    if (opcode === DISCONNECT || opcode === DISCONNECT_ACK) {
      this.progress.add(`${name} acknowledgements`, Infinity);
    }
    const masked = packet.slice();
    const isCall = opcode === CONNECT || opcode === SERVICE_CONNECT;
    if (isCall || opcode === CONNECT_ACK) {
      const at = isCall ? CIRCUIT : NS;
      const own = circuitAt(packet, 0, at);
      if (this.#own.includes(own)) return;
      this.#own.push(own);
      if (!isCall) this.#peerNames.set(own, circuit);
      masked.fill(0, at, at + 2);
    }
    if (isCall) this.progress.append(`${this.wire} NET/ROM calls`, masked);
    else this.progress.appendRequest(`${name} control`, latin1(masked));
  }

  fromPeer(packet: Uint8Array) {
    if (packet[0] === SIGNATURE || (packet[OPCODE] & 15) !== CONNECT_ACK) return;
    this.#peerNames.set(circuitAt(packet, DEST, CIRCUIT), circuitAt(packet, DEST, NS));
  }

  adapt(packet: Uint8Array, recorded: NetRomTraffic) {
    const opcode = packet[OPCODE] & 15;
    if (packet[0] === SIGNATURE || opcode < CONNECT_ACK || opcode > INFO_ACK) return packet;
    const own = this.#own[recorded.#own.indexOf(circuitAt(packet, DEST, CIRCUIT))];
    if (own === undefined) return packet;
    const adapted = packet.slice();
    adapted.set(Uint8Array.fromHex(own.slice(-4)), CIRCUIT);
    if (opcode >= INFO) adapted[NR] = this.#numbersOf(this.#peerNames.get(own)!).ns;
    return adapted;
  }

  #numbersOf(circuit: string) {
    if (!this.#numbers.has(circuit)) this.#numbers.set(circuit, { ns: 0, nr: 0 });
    return this.#numbers.get(circuit)!;
  }

  /** Each INP3 route counts alone, without the trip time that ax measured. */
  #routes(frame: Uint8Array) {
    for (let at = 1, end; at < frame.length; at = end + 1) {
      for (end = at + 10; frame[end] > 0;) end += frame[end];
      const isWithdrawn = (frame[at + 8] << 8 | frame[at + 9]) >= WITHDRAWN_TICKS;
      const route = `${callAt(frame, at)}, ${frame[at + 7]} hops`;
      const options = formatBytes(frame.slice(at + 10, end));
      this.progress.note(
        `${this.wire} ${isWithdrawn ? "withdrawal" : "route"} ${route} ${options}`,
      );
    }
  }
}
