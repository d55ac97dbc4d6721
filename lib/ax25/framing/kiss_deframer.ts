import { MAX_FRAME_LENGTH } from "../frame/frame.ts";
import type { Damage } from "./framing.ts";
import { FEND, FESC, TFEND, TFESC } from "./kiss.ts";

/** Takes what a {@link KissDeframer} finds. The receiver may keep the payloads. */
interface KissReceiver {
  frame(type: number, payload: Uint8Array): void;
  /** A frame that is damaged, with as much of it as was kept. */
  damaged(type: number, payload: Uint8Array, problem: string, damage: Damage): void;
}

const TOO_LONG = `frame is longer than ${MAX_FRAME_LENGTH} bytes`;

/** Finds KISS frames in a stream of bytes, however it is cut into chunks. */
export class KissDeframer {
  /** How many bytes came before the first FEND. They are a TNC's prompts, or half a frame. */
  skipped = 0;

  readonly #receiver: KissReceiver;
  readonly #partial: Uint8Array;
  #length = 0;
  #started = false;
  #escaped = false;
  #problem: string | undefined;

  /** `overhead` is how much a payload may hold besides the longest frame. */
  constructor(receiver: KissReceiver, overhead: number = 0) {
    this.#partial = new Uint8Array(1 + MAX_FRAME_LENGTH + overhead);
    this.#receiver = receiver;
  }

  /** Payloads may share memory with `chunk`, so it must not be changed afterwards. */
  push(chunk: Uint8Array): void {
    const capacity = this.#partial.length;
    let at = 0;
    if (!this.#started) {
      const first = chunk.indexOf(FEND);
      this.skipped += first < 0 ? chunk.length : first;
      if (first < 0) return;
      this.#started = true;
      at = first + 1;
    }
    while (at < chunk.length) {
      let end = at;
      while (end < chunk.length && chunk[end] !== FEND && chunk[end] !== FESC) end++;
      const whole = end < chunk.length && chunk[end] === FEND && end - at <= capacity;
      if (whole && this.#length === 0 && !this.#escaped) {
        // Most frames have no escapes and lie in one chunk, and so need no copy.
        if (end > at) this.#receiver.frame(chunk[at], chunk.subarray(at + 1, end));
        at = end + 1;
      } else {
        at = this.#gather(chunk, at);
      }
    }
  }

  /** Reports the frame that the end of the stream cut off, if there is one. */
  end(): void {
    this.#problem ??= "frame is cut off by the end of the input";
    this.#finish();
  }

  /** Copies up to the next FEND, and returns the place after it. */
  #gather(chunk: Uint8Array, from: number): number {
    for (let at = from; at < chunk.length; at++) {
      const byte = chunk[at];
      if (this.#escaped) {
        this.#escaped = false;
        if (byte !== TFEND && byte !== TFESC) this.#problem ??= "frame has a bad KISS escape";
        if (byte !== FEND) {
          this.#keep(byte === TFEND ? FEND : byte === TFESC ? FESC : byte);
          continue;
        }
      }
      if (byte === FEND) {
        this.#finish();
        return at + 1;
      }
      if (byte === FESC) this.#escaped = true;
      else this.#keep(byte);
    }
    return chunk.length;
  }

  #keep(byte: number): void {
    if (this.#length < this.#partial.length) this.#partial[this.#length++] = byte;
    else this.#problem = TOO_LONG;
  }

  #finish(): void {
    const length = this.#length;
    const problem = this.#problem;
    this.#length = 0;
    this.#escaped = false;
    this.#problem = undefined;
    if (length === 0) return;
    const payload = this.#partial.slice(1, length);
    const damage = problem === TOO_LONG ? "oversize" : "malformed";
    if (problem) this.#receiver.damaged(this.#partial[0], payload, problem, damage);
    else this.#receiver.frame(this.#partial[0], payload);
  }
}
