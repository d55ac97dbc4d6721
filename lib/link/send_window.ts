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
  /** How often it was sent again since the link last made progress. */
  vainResends: number;
  /** When it was last handed to the TNC, and its place there. */
  sentAt: number;
  ticket: number;
  /** Whether its fate will say something about the channel. */
  telling: boolean;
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

  /** Makes the next frame from the bytes that wait. */
  cut(paclen: number): Outstanding {
    const { pid, info } = this.unsent.take(paclen);
    const frame: Outstanding = {
      number: this.acknowledged + this.frames.length,
      pid,
      info,
      wanted: undefined,
      sends: 0,
      vainResends: 0,
      sentAt: 0,
      ticket: 0,
      telling: false,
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
    if (count > 0) { for (const frame of this.frames) frame.vainResends = 0; }
    return done;
  }

  /** Starts the numbers afresh. Frames under way are dropped, unless none can have arrived. */
  restart(keepFrames: boolean): void {
    const frames = this.acknowledge(this.frames.length);
    this.acknowledged = 0;
    if (keepFrames) this.unsent.restore(frames);
  }
}
