import { AxError } from "../../base/errors.ts";

/**
 * Why a connection ended.
 *
 * - `local`, `remote`: this end or the other hung up.
 * - `aborted`: this end hung up without waiting.
 * - `idle`: no data passed for the port's `idle` time.
 * - `lost`: the other end stopped answering, or the port went away.
 * - `reset`: the link was restarted, so that data may be missing.
 */
export type CloseReason = "local" | "remote" | "aborted" | "idle" | "lost" | "reset";

/**
 * A call that failed, or a connection that ended before its work was done.
 *
 * ```ts
 * import { AxError, ConnectionError, Station, UsageError } from "@ax25/ax";
 *
 * try {
 *   await using station = await Station.open({ call: "N0CALL", ports: { vhf: "/dev/ttyUSB0" } });
 *   await using bbs = await station.connect("N0BBS-1");
 * } catch (error) {
 *   if (error instanceof ConnectionError && error.reason === "refused") console.log("Try later");
 *   else if (error instanceof UsageError) console.log(`Mend the script: ${error.message}`);
 *   else if (error instanceof AxError) console.log(error.message);
 *   else throw error;
 * }
 * ```
 */
export class ConnectionError extends AxError {
  /** The name of the class. */
  override name = "ConnectionError";
  /** Why the connection ended, or why the call failed. */
  readonly reason: CloseReason | "refused" | "no-answer";

  /** Words the message for a reason, and for the address of the other end. */
  constructor(reason: ConnectionError["reason"], peer: string) {
    super(
      {
        "refused": `${peer} refused the connection`,
        "no-answer": `no answer from ${peer}`,
        "local": `the connection to ${peer} is closed`,
        "remote": `${peer} hung up before it had taken everything`,
        "aborted": `the connection to ${peer} was aborted`,
        "idle": `the connection to ${peer} was idle for too long`,
        "lost": `link lost: ${peer} stopped answering, or no longer knows the link`,
        "reset": `the link to ${peer} was reset, so data may have been lost`,
      }[reason],
    );
    this.reason = reason;
  }
}

/** How an AX.25 link is doing. */
export interface LinkStats {
  /** The range of its sequence numbers. */
  modulo: 8 | 128;
  /** The packet length now in use, in bytes. */
  paclen: number;
  /** How many I frames may now be unacknowledged. */
  window: number;
  /** The smoothed wait for an answer in milliseconds, not counting airtime. */
  roundTrip: number;
  /** How many I frames were sent again. */
  resends: number;
}

/** What moves a `Connection`'s bytes: a link, a circuit, a socket or a terminal. */
export interface Carrier {
  /** Queues bytes. It must copy what it keeps. */
  send(bytes: Uint8Array): void;
  /** Bytes that wait for their first transmission. */
  readonly unsent: number;
  /** Bytes that the other end has not confirmed, the unsent ones included. */
  readonly unacknowledged: number;
  readonly stats?: LinkStats;
  /** Asks the other end to pause, or to go on. */
  setBusy(busy: boolean): void;
  /** Hangs up now, and reports `ended` within a bounded time. */
  hangUp(): void;
}

/** How a {@link Carrier} reports to its `Connection`. */
export interface CarrierEvents {
  received(bytes: Uint8Array): void;
  /** `unsent` or `unacknowledged` has fallen. */
  progressed(): void;
  /** From here on, `unacknowledged` tells how much was never confirmed. */
  ended(reason: CloseReason): void;
}
