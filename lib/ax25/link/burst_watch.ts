import type { Outbox } from "./outbox.ts";
import { DEFAULT_PACLEN } from "./settings.ts";

/** A frame with less data than this is taken for typing, and one with more for part of a stream. */
export const STREAM_LENGTH = 64;
/** Allows for the modem, the serial line and the scheduler. */
const MARGIN = 100;
/** How many frames in a row may be lost in a burst, once losses or a closing poll are known of. */
const MAX_LOST_FRAMES = 6;

/** Guesses when the peer's transmission is over, which sets T2 (6.7.1.2). KISS has no carrier detect. */
export class BurstWatch {
  /** When the burst will have ended, if no further frame comes. */
  endsAt = -Infinity;
  /** Whether the latest frame looked like one with more behind it. */
  streaming = false;

  readonly #out: Outbox;
  /** A short frame may have a full one behind it. */
  #longest = DEFAULT_PACLEN;
  #lastAt = -Infinity;
  #lastGap = 0;
  #endsWithPoll = false;

  constructor(out: Outbox) {
    this.#out = out;
  }

  /** Notes an I frame, and whether others are missing. `t2` overrides the guess. */
  heard(length: number, lossy: boolean, now: number, t2: number | undefined): void {
    this.#longest = Math.max(this.#longest, length);
    this.streaming = length >= STREAM_LENGTH;
    // Frames that follow each other faster than `bitrate` allows show the channel's real speed.
    const gap = now - this.#lastAt;
    // One short gap alone may be a duplicate, or a modem that hands over two frames at once.
    const speed = Math.min(1, 2 * Math.max(gap, this.#lastGap) / this.#out.airtime(length));
    const frames = (this.#endsWithPoll || lossy) && this.streaming ? MAX_LOST_FRAMES : 1;
    this.endsAt = now + (t2 ?? MARGIN + 1.05 * frames * speed * this.#out.airtime(this.#longest));
    [this.#lastAt, this.#lastGap] = [now, gap];
  }

  /** Notes a poll, after which the peer listens. */
  polled(now: number): void {
    if (now < this.endsAt) this.#endsWithPoll = true;
    this.endsAt = -Infinity;
  }

  /** Notes that a burst was acknowledged unasked. */
  endedInSilence(): void {
    if (this.streaming) this.#endsWithPoll = false;
  }
}
