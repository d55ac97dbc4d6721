import type { Modulo } from "../frame/control.ts";
import type { Payload } from "./reassembler.ts";
import { Unsent } from "./unsent.ts";

/** An I frame that has been numbered and not yet acknowledged. Its bytes never change. */
export interface Outstanding extends Payload {
  /** N(S), counted without wrapping. */
  readonly number: number;

  /** Set while it is to be sent again, because the peer asked or because we presume it lost. */
  wanted: "asked" | "presumed" | undefined;
  sends: number;
  /** In how many bursts it was sent again since the link last made progress. */
  retriesWithoutProgress: number;
  firstSentAt: number;
  /** When it was last handed to the TNC, and its place there. */
  sentAt: number;
  ticket: number;
  /** How many bytes of its burst had to leave before it was out, itself included. */
  bytesIntoBurst: number;
  /** Whether its fate will say something about the channel. */
  countsForLossEstimate: boolean;
}

/** The data that a link has to deliver: bytes that wait, and frames that are under way. */
export class SendWindow {
  readonly unsent: Unsent;
  readonly frames: Outstanding[] = [];
  /** V(A), counted without wrapping. */
  acknowledged = 0;
  /** How many I frames were ever sent again. */
  resends = 0;
  #bytesInFrames = 0;

  constructor(pid: number) {
    this.unsent = new Unsent(pid);
  }

  get unacknowledgedBytes(): number {
    return this.unsent.length + this.#bytesInFrames;
  }

  /** V(S), counted without wrapping. */
  get nextNumber(): number {
    return this.acknowledged + this.frames.length;
  }

  /** Makes the next frame from the bytes that wait. */
  cut(paclen: number): Outstanding {
    const { pid, info } = this.unsent.take(paclen);
    const frame: Outstanding = {
      number: this.nextNumber,
      pid,
      info,
      wanted: undefined,
      sends: 0,
      retriesWithoutProgress: 0,
      firstSentAt: 0,
      sentAt: 0,
      ticket: 0,
      bytesIntoBurst: 0,
      countsForLossEstimate: false,
    };
    this.#bytesInFrames += frame.info.length;
    this.frames.push(frame);
    return frame;
  }

  /** How far a sequence number lies past V(A). */
  offsetOf(sequence: number, modulo: Modulo): number {
    return (sequence - this.acknowledged % modulo + modulo) % modulo;
  }

  /** Removes the oldest frames, and gives them. */
  acknowledge(count: number): Outstanding[] {
    const done = this.frames.splice(0, count);
    this.acknowledged += count;
    for (const frame of done) this.#bytesInFrames -= frame.info.length;
    if (count > 0) { for (const frame of this.frames) frame.retriesWithoutProgress = 0; }
    return done;
  }

  /** Starts the numbers afresh. Frames under way are dropped, unless none can have arrived. */
  restart(keepFrames: boolean): void {
    const frames = this.acknowledge(this.frames.length);
    this.acknowledged = 0;
    if (keepFrames) this.unsent.restore(frames);
  }
}
