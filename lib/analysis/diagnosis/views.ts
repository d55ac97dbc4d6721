// What a diagnosis hands out: plain data that JSON keeps whole. Times are ISO 8601 in UTC, and
// durations are milliseconds. What a capture cannot tell, such as any time at all, is left out.
import type { CommandResponse, FrameType } from "../../ax25/frame/control.ts";

/** Counts of everything that was seen. */
export interface Totals {
  /** Good frames, digipeated copies included. */
  frames: number;
  /** Frames that could not be decoded. */
  bad: number;
  /** The length of the good frames, from the addresses to the end of the data. */
  bytes: number;
  /** When the first packet came. */
  first?: string;
  /** When the latest one did. */
  last?: string;
  /** Frames by their type, the commonest first. */
  types: Partial<Record<FrameType, number>>;
  /** How many stations and connections made room for later ones. */
  forgotten: { stations: number; connections: number };
}

/** A source address on one port. */
export interface StationSummary {
  /** The address, with its SSID. */
  call: string;
  /** Where it was heard. */
  port: string;
  /** Its frames, digipeated copies included. */
  frames: number;
  /** Those of them that came through no digipeater. */
  direct: number;
  /** The length of its frames. */
  bytes: number;
  /** Its part of the port's bytes, from 0 to 1. */
  share: number;
  /** When it was first heard. */
  first?: string;
  /** When it was last heard. */
  last?: string;
}

/** How busy one port's channel was, estimated from the lengths of its frames. */
export interface Occupancy {
  /** The port's name. */
  port: string;
  /** The radio's speed in bit/s, from which airtime is estimated. */
  bitrate: number;
  /** Where `bitrate` comes from: it is `measured` by the spacing of frames in a burst. */
  basis: "given" | "measured" | "assumed";
  /** The time on the air of all the port's frames. */
  airtime: number;
  /** When the first interval starts. */
  start?: string;
  /** How long each is. */
  interval?: number;
  /** The part of each interval in which the channel was in use, from 0 to 1. */
  busy: number[];
  /** How many frames each interval had. */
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
  /** I frames that were sent again. A digipeated copy is not one. */
  resends: number;
  /** I frames that the sequence numbers prove, and that the capture lacks. */
  missed: number;
  /** `bytes` over the connection's duration, in bit/s. */
  goodput?: number;
}

/** How a connection stands. It is `silent` if nothing more was heard of it. */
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
  /** Counts from 1, in the order of their starts. */
  id: number;
  /** Where it was heard. */
  port: string;
  /** The station that called. With `partial`, it may be the one that was called. */
  caller: string;
  /** The other end. */
  called: string;
  /** The digipeaters, from the caller's end. */
  via: string[];
  /** Whether its start was missed. */
  partial: boolean;
  /** The version of AX.25 that it uses. */
  ax25?: "2.0" | "2.2";
  /** When its first frame came. */
  start?: string;
  /** From then to its latest frame. */
  duration?: number;
  /** What the caller sent. */
  fromCaller: Traffic;
  /** What the other end sent. */
  fromCalled: Traffic;
  /** The median wait for an answer, of the latest few. */
  roundTrip?: number;
  /** How it stands, or how it ended. */
  state: ConnectionState;
  /** The station that ended it. */
  endedBy?: string;
}

/** One frame of a connection. */
export interface Rung {
  /** Its place in the connection, from 0. A jump shows that frames were not kept. */
  index: number;
  /** The time since the connection's first frame. */
  at?: number;
  /** The end that sent it. */
  from: "caller" | "called";
  /** Such as `SABM`, `I` or `RR`. */
  type: FrameType;
  /** Whether it is a command or a response. */
  cr: CommandResponse;
  /** The poll or final bit. */
  pf: boolean;
  /** N(S), in an I frame. */
  ns?: number;
  /** N(R), in an I or S frame. */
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
  /** The connection as a whole. */
  connection: ConnectionSummary;
  /** Its first frames, its latest, and those around trouble in between. */
  rungs: Rung[];
}

/** The faults that a diagnosis knows, which the manual describes. */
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
  /** Which fault it is. */
  kind: FindingKind;
  /** Where it was seen. */
  port: string;
  /** The station that it is about. */
  station: string;
  /** The other end. */
  peer: string;
  /** The fault, in one line. */
  title: string;
  /** What was seen, in a sentence or two. */
  evidence: string;
  /** What to do about it. */
  advice: string;
  /** The port setting that `advice` starts with. */
  setting: string;
  /** In how many connections of the two it was found. */
  count: number;
  /** The latest of those. */
  connection: ConnectionSummary;
  /** A few of its frames that show the fault. */
  rungs: Rung[];
}

/** All the tables at once. */
export interface Summary extends Totals {
  /** The busiest first. */
  stations: StationSummary[];
  /** One for each port. */
  occupancy: Occupancy[];
  /** In the order in which they started. */
  connections: ConnectionSummary[];
  /** The gravest kinds first. */
  findings: Finding[];
}
