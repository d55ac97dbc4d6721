import { NO_BYTES } from "./bytes.ts";

/** A first-in, first-out buffer of bytes. It has no cap: its owner must enforce one. */
export class ByteQueue {
  #buffer: Uint8Array = NO_BYTES;
  #start = 0;
  #end = 0;

  get length(): number {
    return this.#end - this.#start;
  }

  /** Copies the bytes in. */
  push(bytes: Uint8Array): void {
    if (this.#end + bytes.length > this.#buffer.length) {
      const larger = new Uint8Array(2 * this.length + bytes.length);
      larger.set(this.peek());
      [this.#buffer, this.#start, this.#end] = [larger, 0, this.length];
    }
    this.#buffer.set(bytes, this.#end);
    this.#end += bytes.length;
  }

  /** All that waits, without taking it. */
  peek(): Uint8Array {
    return this.#buffer.subarray(this.#start, this.#end);
  }

  /** Removes up to `count` bytes. The result is a copy. */
  take(count: number = this.length): Uint8Array {
    const taken = this.#buffer.slice(this.#start, Math.min(this.#end, this.#start + count));
    this.drop(taken.length);
    return taken;
  }

  drop(count: number = this.length): void {
    this.#start += count;
    // An idle queue holds no memory.
    if (this.length === 0) [this.#buffer, this.#start, this.#end] = [NO_BYTES, 0, 0];
  }
}
