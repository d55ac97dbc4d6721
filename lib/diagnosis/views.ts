// What a diagnosis hands out: plain data that JSON keeps whole. Times are ISO 8601 in UTC, and
// durations are milliseconds. What a capture cannot tell, such as any time at all, is left out.
import type { CommandResponse, FrameType } from "../frame/control.ts";

/** Counts of everything that was seen. */
export interface Totals {
  /** Good frames, digipeated copies included. */
  frames: number;
  bad: number;
  bytes: number;
  first?: string;
  last?: string;
  types: Partial<Record<FrameType, number>>;
  /** How many stations and connections made room for later ones. */
  forgotten: { stations: number; connections: number };
}

/** A source address on one port. */
export interface StationSummary {
  call: string;
  port: string;
  /** Its frames, digipeated copies included. */
  frames: number;
  /** Those of them that came through no digipeater. */
  direct: number;
  bytes: number;
  /** Its part of the port's bytes, from 0 to 1. */
  share: number;
  first?: string;
  last?: string;
}

/** How busy one port's channel was, reckoned from the lengths of its frames. */
export interface Occupancy {
  port: string;
  bitrate: number;
  /** Where `bitrate` comes from: it is `measured` by the spacing of frames in a burst. */
  basis: "given" | "measured" | "assumed";
  /** The time on the air of all the port's frames. */
  airtime: number;
  /** When the first interval starts, and how long each is. */
  start?: string;
  interval?: number;
  /** The part of each interval in which the channel was in use, from 0 to 1. */
  busy: number[];
  frames: number[];
  /** Whether more was carried than `bitrate` allows, so that it must be higher. */
  overfull: boolean;
}

/** One direction of a connection. */
export interface Traffic {
  /** The data that was heard, each byte once. */
  bytes: number;
  /** I frames, each once. */
  frames: number;
  resends: number;
  /** I frames that the sequence numbers prove, and that the capture lacks. */
  missed: number;
  /** `bytes` over the connection's duration, in bit/s. */
  goodput?: number;
}

/** `silent` is a connection of which nothing more was heard. */
export type ConnectionState =
  | "calling"
  | "open"
  | "closed"
  | "refused"
  | "no-answer"
  | "lost"
  | "reset"
  | "silent";

/** A connection, or an attempt at one. */
export interface ConnectionSummary {
  id: number;
  port: string;
  /** With `partial`, these two may be the other way round. */
  caller: string;
  called: string;
  via: string[];
  /** Whether its start was missed. */
  partial: boolean;
  version?: "2.0" | "2.2";
  start?: string;
  duration?: number;
  fromCaller: Traffic;
  fromCalled: Traffic;
  /** The median wait for an answer, of the latest few. */
  roundTrip?: number;
  state: ConnectionState;
  endedBy?: string;
}

/** One frame of a connection. */
export interface Rung {
  /** Its place in the connection, from 0. A jump shows that frames were not kept. */
  index: number;
  /** The time since the connection's first frame. */
  at?: number;
  from: "caller" | "called";
  type: FrameType;
  cr: CommandResponse;
  pf: boolean;
  ns?: number;
  nr?: number;
  /** The length of its info field. */
  length: number;
  /** The start of its text, safe on a terminal but not as markup. */
  text?: string;
  /** How often it was heard again, as from digipeaters. */
  copies: number;
  /** What is remarkable about it, such as `resend`. */
  note?: string;
}

/** The frames of a connection, in order. */
export interface Ladder {
  connection: ConnectionSummary;
  rungs: Rung[];
}

export type FindingKind =
  | "no-answer"
  | "ua-unheard"
  | "early-polls"
  | "long-frames-lost"
  | "heavy-loss"
  | "stall"
  | "two-stacks"
  | "refuses-v2.2";

/** Something that is wrong with a connection. */
export interface Finding {
  kind: FindingKind;
  port: string;
  /** The station that the finding is about, and the other end. */
  station: string;
  peer: string;
  title: string;
  evidence: string;
  advice: string;
  /** The port setting that `advice` starts with. */
  setting: string;
  /** In how many connections of the two it was found. */
  count: number;
  /** The latest of those, and a few of its frames that show it. */
  connection: ConnectionSummary;
  rungs: Rung[];
}

/** All the tables at once. */
export interface Summary extends Totals {
  stations: StationSummary[];
  occupancy: Occupancy[];
  connections: ConnectionSummary[];
  findings: Finding[];
}
