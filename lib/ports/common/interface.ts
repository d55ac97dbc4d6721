import type { Packet } from "../../ax25/packet.ts";
import type { Clock } from "../../base/clock.ts";
import type { Address } from "../../ax25/frame/address.ts";
import type { LinkEngine } from "./link_engine.ts";
import type { PortSettings } from "./settings.ts";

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

/** What a station gives an {@link Interface} that it opens. */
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

/** A frame that an {@link Interface} heard, with more to say than its bytes. */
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

/**
 * A way for frames to reach other stations. The station queues what is sent, and when `receive` or
 * `send` throws it closes the interface and opens it again, with back-off.
 *
 * ```ts
 * import { type Interface, Station } from "@ax25/ax";
 *
 * const pipe = new TransformStream<Uint8Array, Uint8Array>();
 * const writer = pipe.writable.getWriter();
 * const echo: Interface = { receive: () => pipe.readable, send: (frame) => writer.write(frame) };
 * await using station = await Station.open({ call: "N0CALL", ports: { echo } });
 * ```
 */
export interface Interface {
  /** If this throws the first time, the port is not added. */
  open?(context: InterfaceContext): void | Promise<void>;
  /** What is heard until `close`. If it ends without an error, its ports close for good. */
  receive(): AsyncIterable<Uint8Array | Reception>;
  /** Sends one frame. It is never called again before it has finished. Absent if it cannot send. */
  send?(frame: Uint8Array, channel: number): void | Promise<void>;
  /** Called for each port after every `open`, and whenever a port's settings change. */
  configure?(settings: PortSettings): void | Promise<void>;
  /** Lets what was sent leave, and throws if it could not. */
  close?(): void | Promise<void>;
}

/** A reception, with the side that only ax's own interfaces have. */
export interface StationReception extends Omit<Reception, "frame"> {
  /** The bytes, or what is already known about them. */
  readonly frame: Uint8Array | Packet["frame"];
  /** The site and port that heard or sent it, if it is only reported here, as `HILL/vhf`. */
  readonly origin?: string;
}

/** An interface, with the side that only ax's own have. A script's fits it as it is. */
export interface StationInterface extends Omit<Interface, "receive" | "send"> {
  /** Whether other programs use the same radio now, and may answer for the station's call. */
  readonly shared?: boolean;
  /** Whether it calls the `left` of each `send`, from which links then start their timers. */
  readonly confirms?: boolean;
  /** A link layer to use in place of the station's. */
  readonly linkEngine?: LinkEngine;
  receive(): AsyncIterable<Uint8Array | StationReception>;
  /** If it `confirms`, it calls `left` later, when the frame has been on the air. */
  send?(frame: Uint8Array, channel: number, left?: () => void): void | Promise<void>;
  /**
   * Keeps the radio's other users from a job, such as a link, and gives the function that ends
   * that; or gives nothing if one of them has the job. Releases must agree on the names of jobs.
   */
  claim?(channel: number, job: string): (() => void) | undefined;
}
