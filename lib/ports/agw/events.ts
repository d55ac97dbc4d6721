import { type AgwHeard, decodeHeard } from "../../protocols/agw/heard.ts";
import type { AgwMessage } from "../../protocols/agw/message.ts";
import { type AgwMonitorText, decodeMonitorText } from "../../protocols/agw/monitor_text.ts";
import {
  type AgwCapabilities,
  type AgwPort,
  type AgwVersion,
  decodeCapabilities,
  decodeCount,
  decodeNotice,
  decodePorts,
  decodeRegistered,
  decodeVersion,
} from "../../protocols/agw/replies.ts";
import { decodeRaw } from "../../protocols/agw/requests.ts";
import { printable } from "../../base/printable.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { decodeFrame } from "../../ax25/frame/decode.ts";
import type { BadFrame, Frame } from "../../ax25/frame/frame.ts";
import { addressIn } from "./requests.ts";

/** The link that an event or a call concerns. */
export interface AgwLinkEnds {
  /** The engine's radio port, from 0. */
  readonly port: number;
  /** Our address. */
  readonly local: Address;
  /** The other station's. */
  readonly remote: Address;
}

/** A frame as the engine describes it. */
export interface AgwMonitored extends AgwMonitorText {
  /** The engine's radio port, from 0. */
  readonly port: number;
  /** The frame's source. */
  readonly src: Address;
  /** Its destination. */
  readonly dest: Address;
}

/** What each method of a handler is given. */
export interface AgwEvents {
  /** The answer to `version`. */
  onVersion: AgwVersion;
  /** The answer to `ports`. */
  onPorts: readonly AgwPort[];
  /** The answer to `capabilities`. */
  onCapabilities: AgwCapabilities & { readonly port: number };
  /** One for each station in the answer to `heard`. */
  onHeard: AgwHeard & { readonly port: number };
  /** Whether the engine has reserved a callsign. */
  onRegistered: { readonly call: Address; readonly registered: boolean };
  /** How many frames wait on a port. */
  onPortOutstanding: { readonly port: number; readonly count: number };
  /** The same for a link, whose addresses are in the order in which they were asked about. */
  onLinkOutstanding: {
    readonly port: number;
    readonly from: Address;
    readonly to: Address;
    readonly count: number;
  };
  /** A link is up. `text` is the engine's notice, safe to print. */
  onConnected: AgwLinkEnds & { readonly incoming: boolean; readonly text: string };
  /** Data has come on a link. */
  onData: AgwLinkEnds & { readonly pid: number; readonly data: Uint8Array };
  /** A link has ended, or a call has failed. */
  onDisconnected: AgwLinkEnds & { readonly timedOut: boolean; readonly text: string };
  /** A UI frame that was heard, after `monitor()`. */
  onMonitorUI: AgwMonitored;
  /** An I frame that was heard. */
  onMonitorI: AgwMonitored;
  /** Any other frame that was heard. */
  onMonitorS: AgwMonitored;
  /** A frame that the engine sent. */
  onMonitorOwn: AgwMonitored;
  /** A frame exactly as it was, after `monitorRaw()`. */
  onRaw: { readonly port: number; readonly frame: Frame | BadFrame };
}

/** Makes each event from a message, or gives nothing if the message cannot be read. */
type Readers = {
  readonly [Name in keyof AgwEvents]: {
    readonly kind: string;
    read(message: AgwMessage): AgwEvents[Name] | undefined;
  };
};

export const READERS: Readers = {
  onVersion: { kind: "R", read: ({ data }) => decodeVersion(data) },
  onPorts: { kind: "G", read: ({ data }) => decodePorts(data) },
  onCapabilities: {
    kind: "g",
    read: ({ port, data }) => ifDefined(decodeCapabilities(data), (found) => ({ port, ...found })),
  },
  onHeard: {
    kind: "H",
    read: ({ port, data }) => ifDefined(decodeHeard(data), (found) => ({ port, ...found })),
  },
  onRegistered: {
    kind: "X",
    read: ({ from, data }) =>
      ifDefined(decodeRegistered(data), (registered) => ({ call: addressIn(from), registered })),
  },
  onPortOutstanding: {
    kind: "y",
    read: ({ port, data }) => ifDefined(decodeCount(data), (count) => ({ port, count })),
  },
  onLinkOutstanding: {
    kind: "Y",
    read: ({ port, from, to, data }) =>
      ifDefined(
        decodeCount(data),
        (count) => ({ port, from: addressIn(from), to: addressIn(to), count }),
      ),
  },
  onConnected: {
    kind: "C",
    read(message) {
      const { notice, text } = decodeNotice(message.data);
      return { ...endsOf(message), incoming: notice !== "outgoing", text: printable(text) };
    },
  },
  onData: {
    kind: "D",
    read: (message) => ({ ...endsOf(message), pid: message.pid, data: message.data }),
  },
  onDisconnected: {
    kind: "d",
    read(message) {
      const { notice, text } = decodeNotice(message.data);
      return { ...endsOf(message), timedOut: notice === "timed-out", text: printable(text) };
    },
  },
  onMonitorUI: { kind: "U", read: monitored },
  onMonitorI: { kind: "I", read: monitored },
  onMonitorS: { kind: "S", read: monitored },
  onMonitorOwn: { kind: "T", read: monitored },
  onRaw: { kind: "K", read: ({ port, data }) => ({ port, frame: decodeFrame(decodeRaw(data)) }) },
};

export const EVENT_NAMES = Object.keys(READERS) as readonly (keyof AgwEvents)[];

function ifDefined<T, U>(value: T | undefined, make: (value: T) => U): U | undefined {
  return value === undefined ? undefined : make(value);
}

function endsOf({ port, from, to }: AgwMessage): AgwLinkEnds {
  return { port, local: addressIn(to), remote: addressIn(from) };
}

function monitored({ port, from, to, data }: AgwMessage): AgwMonitored {
  return { port, src: addressIn(from), dest: addressIn(to), ...decodeMonitorText(data) };
}
