import type { Packet } from "../../ax25/packet.ts";
import type { Clock } from "../../base/clock.ts";
import type { Address } from "../../ax25/frame/address.ts";
import type { LinkEngine } from "./link_engine.ts";
import type { BaseSettings } from "./base_settings.ts";

/**
 * Why a frame was dropped: it was damaged (`checksum`, `oversize`, `malformed`), came from a
 * `stranger`, had nowhere to go (`unroutable`), or found a queue full (`overflow`).
 */
export type DropCause =
  | "checksum"
  | "oversize"
  | "malformed"
  | "stranger"
  | "unroutable"
  | "overflow";

/** More about a frame that was dropped. */
export interface DropDetails {
  /** Without it, each port of the interface counts the frame. */
  readonly channel?: number;
  /** For the user, who is shown one now and then. */
  readonly message?: string;
}

/** What a station gives an `Interface` that it opens. */
export interface InterfaceContext {
  /** The station's clock, on which an interface's timers work in a simulation too. */
  readonly clock: Clock;
  /** Aborted when the interface is no longer wanted. */
  readonly signal: AbortSignal;
  /** Tells the user something that is not a failure. */
  notice(message: string): void;
  /** Counts a frame in the `stats` of the ports. */
  dropped(cause: DropCause, details?: DropDetails): void;
  /** The station's address. Without one, nothing may be sent that could reach the air. */
  readonly call?: Address;
}

/** A frame that an `Interface` heard, with more to say than its bytes. */
export interface Reception {
  /** The bytes of an AX.25 frame, without flags or FCS. */
  readonly frame: Uint8Array;
  /** Defaults to 0. */
  readonly channel?: number;
  /** Milliseconds since 1970. Defaults to now. */
  readonly time?: number;
  /** `tx` for a frame that another user of the same radio has sent. */
  readonly dir?: "rx" | "tx";
}

/** A reception, with the extras that only built-in interfaces give. */
export interface StationReception extends Omit<Reception, "frame"> {
  /** The bytes, or what is already known about them. */
  readonly frame: Uint8Array | Packet["frame"];
  /** The site and port that heard or sent it, if it is only reported here, as `HILL/vhf`. */
  readonly origin?: string;
}

/** The public `Interface`, which documents the contract, with extras for the built-in kinds. */
export interface StationInterface {
  /** Whether other programs use the same radio now, and may answer for the station's call. */
  readonly shared?: boolean;
  /** Whether it calls the `left` of each `send`, from which links then start their timers. */
  readonly confirms?: boolean;
  /** A link layer to use in place of the station's. */
  readonly linkEngine?: LinkEngine;
  open?(context: InterfaceContext): void | Promise<void>;
  receive(): AsyncIterable<Uint8Array | StationReception>;
  configure?(settings: BaseSettings): void | Promise<void>;
  close?(): void | Promise<void>;
  /** If it `confirms`, it calls `left` later, when the frame has been on the air. */
  send?(frame: Uint8Array, channel: number, left?: () => void): void | Promise<void>;
  /**
   * Locks a job, such as a link, against the radio's other users. It returns the function that
   * unlocks it, or nothing if another user has the lock. Job names must not change between releases.
   */
  claim?(channel: number, job: string): (() => void) | undefined;
}
