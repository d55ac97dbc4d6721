import type { Buffer } from "node:buffer";
import fs from "node:fs";
import { basename } from "node:path";
import { ReadStream } from "node:tty";
import type { Clock } from "../../base/clock.ts";
import { AxError, codeOf } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import type { Transport } from "../../base/streams.ts";
import { sleep } from "../../base/wait.ts";
import { drainOutput, dropOutput, lock, makeRaw, writeSome } from "./tty.ts";
import {
  DeviceBusy,
  KERNEL_BUFFER,
  type LineSettings,
  openDevice,
  statDevice,
  withWriteTimeout,
} from "../common/serial_device.ts";

const GONE = "the device has gone; is its cable in?";
const WRITE_RETRY_MS = 20;

/** Opens a line, locks it and sets it up. */
export async function openLine(
  path: string,
  { baud, flow }: LineSettings,
  clock: Clock,
): Promise<Transport> {
  statDevice(path);
  checkLockFile(path);
  const { SerialPort } = await import("serialport");
  // We take the lock ourselves: the binding would change a line before it found it locked.
  const options = { path, baudRate: baud, rtscts: flow === "hardware", lock: false };
  return openTty(path, baud, clock, async () => (await SerialPort.binding.open(options)).close());
}

/** Throws if a running program has a UUCP lock file for the device, as minicom and kissattach do. */
export function checkLockFile(path: string, folder: string = "/run/lock"): void {
  const file = `${folder}/LCK..${basename(fs.realpathSync(path))}`;
  let pid: number;
  let name: string;
  try {
    if (!fs.lstatSync(file).isFile()) return;
    pid = parseInt(fs.readFileSync(file, "latin1"));
    name = fs.readFileSync(`/proc/${pid}/comm`, "utf8").trim();
  } catch {
    return;
  }
  throw new AxError(
    `${printable(name)} (process ${pid}) has locked the device with ${file}; close it`,
  );
}

/**
 * Opens and locks a line. Without `setUp` it goes on with a line that another process has left:
 * setting that up would drop what is in the kernel, and the TNC would send the cut frame.
 */
export async function openTty(
  path: string,
  baud: number,
  clock: Clock,
  setUp?: () => Promise<void>,
): Promise<Transport> {
  const fd = openDevice(path);
  try {
    if (!lock(fd)) throw new DeviceBusy();
    // This cannot wait for the set-up: an open tty echoes, and the TNC would transmit that.
    makeRaw(fd);
    await setUp?.();
    return new TtyTransport(fd, baud, clock);
  } catch (error) {
    fs.closeSync(fd);
    throw error;
  }
}

/** Moves the bytes of a line on Unix, where the poller in serialport's binding crashes Deno. */
class TtyTransport implements Transport {
  readonly #fd: number;
  readonly #baud: number;
  readonly #clock: Clock;
  readonly #stream: ReadStream;
  readonly #chunks: AsyncIterator<Buffer>;
  readonly #released: Promise<void>;
  #undrained = 0;

  constructor(fd: number, baud: number, clock: Clock) {
    this.#fd = fd;
    this.#baud = baud;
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
    if (done) gone();
    return new Uint8Array(value);
  }

  async write(bytes: Uint8Array): Promise<void> {
    // A frame that the kernel took only in part would be cut short if this process were killed.
    if (this.#undrained + bytes.length > KERNEL_BUFFER / 2) await this.drain();
    this.#undrained += bytes.length;
    let rest = this.#writeWhatFits(bytes);
    if (rest.length === 0) return;
    const over = new AbortController();
    const retry = async (): Promise<void> => {
      for (; rest.length > 0; rest = this.#writeWhatFits(rest)) {
        await sleep(this.#clock, WRITE_RETRY_MS, over.signal);
      }
    };
    await withWriteTimeout(retry(), this.#baud, this.#clock).finally(() => over.abort());
  }

  async drain(): Promise<void> {
    this.#undrained = 0;
    const drained = drainOutput(this.#fd, () => this.#isOpen);
    const isDrained = await withWriteTimeout(drained, this.#baud, this.#clock).catch((error) => {
      // Dropping the output frees the thread that waits for it.
      if (this.#isOpen) dropOutput(this.#fd);
      throw error;
    });
    if (!isDrained) gone();
  }

  async close(): Promise<void> {
    try {
      if (this.#undrained > 0) await this.drain();
    } finally {
      this.#stream.destroy();
      await this.#released;
    }
  }

  /** After closing, the descriptor's number may belong to another file. */
  get #isOpen(): boolean {
    return !this.#stream.destroyed;
  }

  /** Writes what the kernel has room for, and gives the rest. */
  #writeWhatFits(bytes: Uint8Array): Uint8Array {
    if (!this.#isOpen) gone();
    try {
      return bytes.subarray(writeSome(this.#fd, bytes));
    } catch (cause) {
      return codeOf(cause) === "EAGAIN" ? bytes : gone(cause);
    }
  }
}

function gone(cause?: unknown): never {
  throw new AxError(GONE, { cause });
}
