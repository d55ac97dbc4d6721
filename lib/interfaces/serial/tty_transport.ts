import type { Buffer } from "node:buffer";
import fs from "node:fs";
import { ReadStream } from "node:tty";
import type { Clock } from "../../core/clock.ts";
import { AxError, codeOf } from "../../core/errors.ts";
import { sleep, within } from "../../core/wait.ts";
import { openDevice } from "./device.ts";
import { type Transport, TRANSPORT_PATIENCE } from "../transport.ts";
import { type LineControl, lockRunningLine, writeSome } from "./tty.ts";

const GONE = "the device has gone; is its cable in?";
const STUCK = "the device takes no more data";
const RETRY_WRITE = 20;
/** What the kernel may still hold when a write returns, and the bits that each byte takes. */
const [KERNEL_BUFFER, BITS_A_BYTE] = [4096, 10];

/** Goes on with a line that another process has left, without disturbing it. */
export function takeOverLine(path: string, baud: number, clock: Clock): Transport {
  const fd = openDevice(path);
  try {
    return new TtyTransport(fd, lockRunningLine(fd), baud, clock);
  } catch (error) {
    fs.closeSync(fd);
    throw error;
  }
}

/**
 * On Unix, the poller in serialport's binding crashes Deno. So the binding only sets up, locks and
 * drains the line, and the bytes go through a second descriptor.
 */
export class TtyTransport implements Transport {
  readonly #fd: number;
  readonly #line: LineControl;
  readonly #drainTime: number;
  readonly #clock: Clock;
  readonly #stream: ReadStream;
  readonly #chunks: AsyncIterator<Buffer>;
  readonly #released: Promise<void>;
  #undrained = 0;

  constructor(fd: number, line: LineControl, baud: number, clock: Clock) {
    this.#fd = fd;
    this.#line = line;
    this.#drainTime = TRANSPORT_PATIENCE + 1000 * KERNEL_BUFFER * BITS_A_BYTE / baud;
    this.#clock = clock;
    this.#stream = new ReadStream(fd).on("error", () => {/* The next read reports it. */});
    this.#chunks = this.#stream[Symbol.asyncIterator]();
    // The stream opens the device afresh and closes only its own descriptor. While ours stays open,
    // a USB adapter that is plugged in again gets another name.
    this.#released = new Promise((resolve) =>
      this.#stream.once("close", () => fs.close(fd, () => resolve()))
    );
  }

  async read(): Promise<Uint8Array> {
    const { done, value } = await this.#chunks.next().catch(gone);
    if (done) throw new AxError(GONE);
    return new Uint8Array(value);
  }

  async write(bytes: Uint8Array): Promise<void> {
    // A frame that the kernel took only in part would be cut short if this process were killed.
    if (this.#undrained + bytes.length > KERNEL_BUFFER / 2) await this.drain();
    this.#undrained += bytes.length;
    for (let at = 0, waited = 0; at < bytes.length;) {
      if (this.#stream.destroyed) throw new AxError(GONE);
      try {
        at += writeSome(this.#fd, bytes.subarray(at));
        waited = 0;
      } catch (cause) {
        if (codeOf(cause) !== "EAGAIN") gone(cause);
        if ((waited += RETRY_WRITE) > this.#drainTime) throw new AxError(STUCK);
        await sleep(this.#clock, RETRY_WRITE);
      }
    }
  }

  drain(): Promise<void> {
    this.#undrained = 0;
    return within(this.#clock, this.#drainTime, this.#line.drain().catch(gone), () => {
      // Dropping the output frees the thread that waits for it.
      this.#line.flush().catch(() => {});
      throw new AxError(STUCK);
    });
  }

  async close(): Promise<void> {
    try {
      if (this.#undrained > 0) await this.drain();
    } finally {
      this.#stream.destroy();
      await this.#released;
      await this.#line.close().catch(() => {/* A device that has gone is closed too. */});
    }
  }
}

function gone(cause: unknown): never {
  throw new AxError(GONE, { cause });
}
