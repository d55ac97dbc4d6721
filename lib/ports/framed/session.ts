import type { InterfaceContext, StationReception } from "../common/interface.ts";
import type { BaseSettings } from "../common/base_settings.ts";

/** What a {@link Session} runs on: a path for bytes to one far end. */
export interface Wire {
  readonly context: InterfaceContext;
  write(bytes: Uint8Array): void | Promise<void>;
  heard(reception: StationReception): void;
  /** The far end has sent valid KISS that holds no frame, such as a poll. */
  understood?(): void;
}

/** The state of a framing on one {@link Wire}. */
export interface Session {
  push(chunk: Uint8Array): void;
  /** As an interface's `send`. */
  send(frame: Uint8Array, channel: number, left?: () => void): void | Promise<void>;
  configure?(settings: BaseSettings): Promise<void>;
  /** Waits for the frames that it holds back, and throws if they stay. */
  flush?(): Promise<void>;
  /** Ends its timers. */
  stop(): void;
}

/** Whether a session with these settings tells when a frame has left. */
export function confirmsFrames({ ackmode, slave }: BaseSettings): boolean {
  return ackmode || slave;
}
