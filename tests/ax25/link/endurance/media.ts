// Channels for the endurance runs. They run without promises, so that a million runs are affordable.
import { airtime } from "../../../../lib/ax25/link/air_queue.ts";

export type Send = (frame: Uint8Array) => void;

export class Timeline {
  now = 0;
  /** The latest first. */
  readonly #due: { at: number; action: () => void }[] = [];

  after(delay: number, action: () => void) {
    const at = this.now + delay;
    this.#due.splice(this.#due.findLastIndex((other) => other.at > at) + 1, 0, { at, action });
  }

  get nextAt() {
    return this.#due.at(-1)?.at ?? Infinity;
  }

  runNext() {
    const { at, action } = this.#due.pop()!;
    this.now = at;
    action();
  }
}

export interface Faults {
  loss: number;
  duplication: number;
  /** The chance that a frame is late. */
  reordering: number;
}

/** One direction of an internet path. A late datagram takes up to `lateBy` longer. */
export function internetPath(
  time: Timeline,
  random: () => number,
  { loss, duplication, reordering, delay, lateBy }: Faults & { delay: number; lateBy: number },
  deliver: Send,
): Send {
  return (frame) => {
    if (random() < loss) return;
    for (let copies = random() < duplication ? 2 : 1; copies > 0; copies--) {
      time.after(delay + (random() < reordering ? random() * lateBy : 0), () => deliver(frame));
    }
  };
}

const TXDELAY = 300;
const SLOT = 100;
const PERSISTENCE = 0.25;
const CARRIER_DETECT_TIME = 40;

/** A simplex frequency. With `hidden`, each radio hears only those added before and after it. */
export class RadioChannel {
  readonly #radios: Send[] = [];
  #transmissions: { from: number; start: number; end: number }[] = [];

  constructor(
    readonly time: Timeline,
    readonly random: () => number,
    readonly options: Faults & { bitrate: number; hidden: boolean },
  ) {}

  /** Adds a TNC, which waits for a clear channel and then sends all that it holds. */
  addRadio(deliver: Send): Send {
    const id = this.#radios.push(deliver) - 1;
    const queue: Uint8Array[] = [];
    let contending = false;
    const contend = () => {
      contending = queue.length > 0;
      if (!contending) return;
      this.time.after(this.#busyFor(id) + SLOT, () => {
        if (this.#busyFor(id) > 0 || this.random() >= PERSISTENCE) contend();
        else this.time.after(this.#transmit(id, queue.splice(0)), contend);
      });
    };
    return (frame) => {
      queue.push(frame);
      if (!contending) contend();
    };
  }

  #reaches(from: number, to: number) {
    return !this.options.hidden || Math.abs(from - to) <= 1;
  }

  #busyFor(id: number) {
    const { now } = this.time;
    let until = now;
    for (const { from, start, end } of this.#transmissions) {
      if (this.#reaches(from, id) && start + CARRIER_DETECT_TIME <= now) {
        until = Math.max(until, end);
      }
    }
    return until - now;
  }

  #transmit(from: number, frames: Uint8Array[]) {
    const { time, options: { bitrate } } = this;
    const start = time.now;
    const longest = airtime(400, bitrate);
    this.#transmissions = this.#transmissions.filter(({ end }) => end > start - longest);
    let at = start + TXDELAY;
    frames.forEach((frame, index) => {
      const [begins, ends] = [at, at += airtime(frame.length, bitrate)];
      const next = frames[index + 1] ? airtime(frames[index + 1].length, bitrate) : 0;
      time.after(ends - start, () => this.#spread(frame, from, begins, next));
    });
    this.#transmissions.push({ from, start, end: at + 50 });
    return at + 50 - start;
  }

  #spread(frame: Uint8Array, from: number, begins: number, nextFrameTime: number) {
    const { time, random, options: { loss, duplication, reordering } } = this;
    this.#radios.forEach((deliver, to) => {
      if (to === from || !this.#reaches(from, to) || random() < loss) return;
      const collided = this.#transmissions.some((other) =>
        other.from !== from && this.#reaches(other.from, to) &&
        other.start < time.now && other.end > begins
      );
      if (collided) return;
      if (random() < reordering) time.after(nextFrameTime + 1, () => deliver(frame));
      else deliver(frame);
      if (random() < duplication) deliver(frame);
    });
  }
}

/** Puts a digipeater on the channel. */
export function addDigipeater(channel: RadioChannel, call: string) {
  const shifted = [...call.padEnd(6)].map((letter) => letter.charCodeAt(0) << 1);
  const send = channel.addRadio((frame) => {
    let at = 14;
    while (!(frame[at - 1] & 1) && frame[at + 6] & 0x80) at += 7;
    if (frame[at - 1] & 1 || shifted.some((byte, index) => frame[at + index] !== byte)) return;
    const repeated = frame.slice();
    repeated[at + 6] |= 0x80;
    send(repeated);
  });
}
