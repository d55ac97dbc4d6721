import type { Packet } from "../capture/packet.ts";
import type { Clock } from "../core/clock.ts";
import type { LinkEngine } from "./link_engine.ts";
import type { PortSettings } from "./settings.ts";

/** What a station gives an {@link Interface} that it opens. */
export interface InterfaceContext {
  readonly clock: Clock;
  /** Aborted when the interface is no longer wanted. */
  readonly signal: AbortSignal;
  /** Tells the user something that is not a failure. */
  notice(message: string): void;
}

/** Something that an {@link Interface} heard, with more to say than its bytes. */
export interface Reception {
  /** The bytes of an AX.25 frame without flags or FCS, or what is already known about them. */
  readonly frame: Uint8Array | Packet["frame"];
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
 */
export interface Interface {
  /** Whether other programs use the same radio now, and may answer for the station's call. */
  readonly shared?: boolean;
  /** A link layer to use in place of the station's. It is not part of the stable API. */
  readonly links?: LinkEngine;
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
