import type { Address } from "../../ax25/frame/address.ts";
import { readCall, writeCall } from "./fields.ts";
import { NO_BYTES } from "../../base/bytes.ts";

/** The network header and the transport header. */
export const HEADER_LENGTH = 20;
export const TTL_AT = 14;
export const MAX_DATA = 236;

export const OPCODES = {
  "extension": 0,
  "connect": 1,
  "connect-ack": 2,
  "disconnect": 3,
  "disconnect-ack": 4,
  "info": 5,
  "info-ack": 6,
  "reset": 7,
  "service-connect": 8,
} as const;
const FLAGS = { choke: 0x80, nak: 0x40, more: 0x20, compressed: 0x10 } as const;

/**
 * ax's extension: this value in the unused send number of a disconnect request marks it as
 * `incomplete`. Other nodes ignore that byte, whereas a flag could hide the opcode from them.
 */
const INCOMPLETE_MARK = 0xab;

/** How one end identifies a circuit. */
export interface CircuitId {
  readonly index: number;
  readonly id: number;
}

/** `mine` is the sender's ID for the circuit, and `yours` the recipient's. */
export interface Connect {
  readonly type: "connect";
  readonly mine: CircuitId;
  readonly window: number;
  readonly user: Address;
  readonly node: Address;
  /** XRouter's NetRomX service number. */
  readonly service?: number;
  /** BPQ's extension: the caller's timeout, in milliseconds. The wire has whole seconds. */
  readonly timeout?: number;
}

export interface ConnectAck {
  readonly type: "connect-ack";
  readonly yours: CircuitId;
  readonly mine: CircuitId;
  readonly window?: number;
  /** BPQ's extension: the time to live that the acceptor's packets start with. */
  readonly initialTtl?: number;
}

interface Info {
  readonly type: "info";
  readonly yours: CircuitId;
  readonly ns: number;
  readonly nr: number;
  readonly data: Uint8Array;
}

interface Disconnect {
  readonly type: "disconnect";
  readonly yours: CircuitId;
  /** The sender gives up with data unconfirmed, so what has arrived may not be the whole. */
  readonly incomplete?: boolean;
}

type Body =
  | Connect
  | ConnectAck
  | Info
  | { readonly type: "info-ack"; readonly yours: CircuitId; readonly nr: number }
  | Disconnect
  | { readonly type: "disconnect-ack"; readonly yours: CircuitId }
  /** Says that the sender has no circuit with that ID. */
  | { readonly type: "reset"; readonly mine: CircuitId }
  | {
    readonly type: "extension";
    readonly family: number;
    readonly protocol: number;
    readonly data: Uint8Array;
  }
  | { readonly type: "unknown"; readonly opcode: number; readonly data: Uint8Array };

/** The transport layer's part of a packet. A connect ack with `choke` is a refusal. */
export type Transport = Body & { readonly [Flag in keyof typeof FLAGS]?: boolean };

export interface NetworkHeader {
  readonly src: Address;
  readonly dest: Address;
  readonly ttl: number;
}

export type NetRomPacket = NetworkHeader & Transport;

/** A request's window, user and node. */
const CONNECT_BODY_LENGTH = 15;
const OPCODE_MASK = 0x0f;
const FLAG_BITS = Object.entries(FLAGS);

/** Reads only the network header, which is all that forwarding needs. */
export function decodeHeader(bytes: Uint8Array): NetworkHeader | undefined {
  if (bytes.length < HEADER_LENGTH) return undefined;
  return { src: readCall(bytes, 0), dest: readCall(bytes, 7), ttl: bytes[TTL_AT] };
}

/** Reads a packet, unless it is cut short. Junk in unused fields and surplus bytes are ignored. */
export function decodePacket(bytes: Uint8Array): NetRomPacket | undefined {
  const header = decodeHeader(bytes);
  const transport = header && decodeTransport(bytes);
  if (!header || !transport) return undefined;
  const packet = Object.assign(header, transport);
  if (bytes[19] <= OPCODE_MASK) return packet;
  for (const [name, bit] of FLAG_BITS) if (bytes[19] & bit) Object.assign(packet, { [name]: true });
  return packet;
}

function decodeTransport(bytes: Uint8Array): Transport | undefined {
  const pair = (at: number): CircuitId => ({ index: bytes[at], id: bytes[at + 1] });
  const opcode = bytes[19] & OPCODE_MASK;
  const data = bytes.subarray(HEADER_LENGTH);
  switch (opcode) {
    case OPCODES.extension:
      return { type: "extension", family: bytes[15], protocol: bytes[16], data };
    case OPCODES.connect:
    case OPCODES["service-connect"]:
      if (data.length < CONNECT_BODY_LENGTH) return undefined;
      return {
        type: "connect",
        mine: pair(15),
        window: data[0],
        user: readCall(data, 1),
        node: readCall(data, 8),
        ...opcode !== OPCODES.connect && { service: bytes[17] | bytes[18] << 8 },
        // The top bits of both extensions are about compression, which ax never accepts.
        ...data.length >= CONNECT_BODY_LENGTH + 2 &&
          { timeout: 1000 * (data[15] | (data[16] & 0x3f) << 8) },
      };
    case OPCODES["connect-ack"]: {
      const refused = (bytes[19] & FLAGS.choke) !== 0;
      return {
        type: "connect-ack",
        yours: pair(15),
        mine: pair(17),
        ...data.length > 0 && { window: data[0] },
        ...data.length > 1 && !refused && { initialTtl: data[1] & 0x7f },
      };
    }
    case OPCODES.disconnect:
      return {
        type: "disconnect",
        yours: pair(15),
        ...bytes[17] === INCOMPLETE_MARK && { incomplete: true },
      };
    case OPCODES["disconnect-ack"]:
      return { type: "disconnect-ack", yours: pair(15) };
    case OPCODES.info:
      return { type: "info", yours: pair(15), ns: bytes[17], nr: bytes[18], data };
    case OPCODES["info-ack"]:
      return { type: "info-ack", yours: pair(15), nr: bytes[18] };
    case OPCODES.reset:
      // BPQ fills both places, and XRouter the second.
      return { type: "reset", mine: pair(bytes[17] || bytes[18] ? 17 : 15) };
    default:
      return { type: "unknown", opcode, data };
  }
}

/** The four bytes that start the transport header, the opcode, and what follows it. */
type Layout = readonly [fields: readonly number[], opcode: number, body?: ArrayLike<number>];

export function encodePacket(packet: NetRomPacket): Uint8Array {
  const [fields, opcode, body = NO_BYTES] = layoutOf(packet);
  const bytes = new Uint8Array(HEADER_LENGTH + body.length);
  writeCall(bytes, 0, packet.src);
  writeCall(bytes, 7, packet.dest);
  bytes[TTL_AT] = packet.ttl;
  bytes.set(fields, 15);
  bytes[19] = opcode | (packet.choke ? FLAGS.choke : 0) | (packet.nak ? FLAGS.nak : 0) |
    (packet.more ? FLAGS.more : 0) | (packet.compressed ? FLAGS.compressed : 0);
  bytes.set(body, HEADER_LENGTH);
  return bytes;
}

function layoutOf(packet: Transport): Layout {
  if (packet.type === "unknown") return [[], packet.opcode, packet.data];
  const pair = ({ index, id }: CircuitId): number[] => [index, id];
  const opcode = OPCODES[packet.type];
  switch (packet.type) {
    case "extension":
      return [[packet.family, packet.protocol], opcode, packet.data];
    case "connect": {
      const { mine, service } = packet;
      if (service === undefined) return [pair(mine), opcode, connectBody(packet)];
      const fields = [...pair(mine), service & 0xff, service >> 8];
      return [fields, OPCODES["service-connect"], connectBody(packet)];
    }
    case "connect-ack": {
      const { yours, mine, window = 0, initialTtl } = packet;
      const body = initialTtl === undefined ? [window] : [window, initialTtl];
      return [[...pair(yours), ...pair(mine)], opcode, body];
    }
    case "info":
      return [[...pair(packet.yours), packet.ns, packet.nr], opcode, packet.data];
    case "info-ack":
      return [[...pair(packet.yours), 0, packet.nr], opcode];
    case "disconnect":
      return [[...pair(packet.yours), packet.incomplete ? INCOMPLETE_MARK : 0], opcode];
    case "reset":
      return [[...pair(packet.mine), ...pair(packet.mine)], opcode];
    default:
      return [pair(packet.yours), opcode];
  }
}

function connectBody({ window, user, node, timeout }: Connect): Uint8Array {
  const body = new Uint8Array(timeout === undefined ? 15 : 17);
  body[0] = window;
  writeCall(body, 1, user);
  writeCall(body, 8, node);
  const seconds = Math.ceil((timeout ?? 0) / 1000);
  if (timeout !== undefined) body.set([seconds & 0xff, seconds >> 8], 15);
  return body;
}
