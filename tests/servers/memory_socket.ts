import { ByteQueue } from "../../lib/base/byte_queue.ts";
import { Condition } from "../../lib/base/condition.ts";
import type { ByteStream } from "../../lib/base/streams.ts";
import { fromByteString } from "../../lib/base/text_encoding.ts";

/** A client's socket in memory. The server is given `stream`. */
export abstract class MemorySocket {
  /** What the client wrote and the server has not yet read. */
  readonly unread = new ByteQueue();
  isDropped = false;
  protected readonly changed = new Condition();
  protected hasLeft = false;
  #stalled = false;

  readonly stream: ByteStream = {
    read: async (buffer) => {
      await this.changed.until(() => this.unread.length > 0 || this.hasLeft || this.isDropped);
      const bytes = this.unread.take(buffer.length);
      buffer.set(bytes);
      return bytes.length || null;
    },
    write: async (bytes) => {
      await this.changed.until(() => !this.#stalled || this.isDropped);
      if (this.isDropped) throw new Error("broken pipe");
      this.received(bytes);
      this.changed.changed();
      return bytes.length;
    },
    close: () => (this.isDropped = true, this.changed.changed()),
  };

  protected abstract received(bytes: Uint8Array): void;

  write(data: string | Uint8Array) {
    this.unread.push(typeof data === "string" ? fromByteString(data) : data);
    this.changed.changed();
  }

  stall(stalled = true) {
    this.#stalled = stalled;
    this.changed.changed();
  }

  leave() {
    this.hasLeft = true;
    this.changed.changed();
  }
}
