import type { Address } from "../../ax25/frame/address.ts";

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
export const FLAGS = { choke: 0x80, nak: 0x40, more: 0x20, compressed: 0x10 } as const;

/**
 * ax's extension: this value in the unused send number of a disconnect request marks it as
 * `incomplete`. Other nodes ignore that byte, whereas a flag could hide the opcode from them.
 */
export const INCOMPLETE_MARK = 0xab;

/** What one end calls a circuit. */
export interface CircuitId {
  readonly index: number;
  readonly id: number;
}

/** `mine` is the sender's name for the circuit, and `yours` the recipient's. */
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
  /** Says that the sender has no circuit of that name. */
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
