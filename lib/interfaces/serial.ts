import { Buffer } from "node:buffer";
import fs from "node:fs";
import { ReadStream } from "node:tty";
import { SerialPort } from "serialport";
import type { Clock } from "../core/clock.ts";
import { AxError, codeOf } from "../core/errors.ts";
import { sleep, within } from "../core/wait.ts";
import type { PortUrl } from "./port_url.ts";
import { serialError } from "./serial_error.ts";
import type { PortSettings } from "./settings.ts";
import { type OpenTransport, type Transport, TRANSPORT_PATIENCE } from "./transport.ts";

type Binding = Awaited<ReturnType<typeof SerialPort.binding.open>>;

const GONE = "the device has gone; is its cable in?";
const STUCK = "the device takes no more data";
const RETRY_WRITE = 20;
/** What the kernel may still hold when a write returns, and the bits that each byte takes. */
const [KERNEL_BUFFER, BITS_A_BYTE] = [4096, 10];

export function serialTransport({ target: path }: PortUrl, { baud }: PortSettings): OpenTransport {
  const openBinding = (): Promise<Binding> => SerialPort.binding.open({ path, baudRate: baud });
  return async ({ clock }): Promise<Transport> => {
    let binding: Binding | undefined;
    try {
      if (Deno.build.os === "windows") return bindingTransport(await openBinding());
      if (!fs.statSync(path).isCharacterDevice()) {
        throw new AxError(`not a serial device; to replay a capture, write file:${path}`);
      }
      // The binding comes first: until it has set the line up, an open tty echoes what it hears,
      // and the TNC would transmit that.
      binding = await openBinding();
      const { O_RDWR, O_NOCTTY, O_NONBLOCK } = fs.constants;
      const fd = fs.openSync(path, O_RDWR | O_NOCTTY | O_NONBLOCK);
      return new TtyTransport(fd, binding, baud, clock);
    } catch (cause) {
      await binding?.close().catch(() => {});
      throw serialError(path, cause);
    }
  };
}

function bindingTransport(binding: Binding): Transport {
  return {
    async read(): Promise<Uint8Array> {
      const { buffer, bytesRead } = await binding.read(Buffer.alloc(1024), 0, 1024);
      return new Uint8Array(buffer.subarray(0, bytesRead));
    },
    write: (bytes: Uint8Array): Promise<void> => binding.write(Buffer.from(bytes)),
    close: (): Promise<void> => binding.drain().finally(() => binding.close()),
  };
}

/**
 * On Unix, the poller in serialport's binding crashes Deno. So the binding only sets up, locks and
 * drains the line, and the bytes go through a second descriptor.
 */
class TtyTransport implements Transport {
  readonly #fd: number;
  readonly #binding: Binding;
  readonly #drainTime: number;
  readonly #clock: Clock;
  readonly #stream: ReadStream;
  readonly #chunks: AsyncIterator<Buffer>;
  readonly #released: Promise<void>;
  #wrote = false;

  constructor(fd: number, binding: Binding, baud: number, clock: Clock) {
    this.#fd = fd;
    this.#binding = binding;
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
    this.#wrote = true;
    for (let at = 0, waited = 0; at < bytes.length;) {
      if (this.#stream.destroyed) throw new AxError(GONE);
      try {
        at += fs.writeSync(this.#fd, bytes, at);
        waited = 0;
      } catch (cause) {
        if (codeOf(cause) !== "EAGAIN") gone(cause);
        if ((waited += RETRY_WRITE) > this.#drainTime) throw new AxError(STUCK);
        await sleep(this.#clock, RETRY_WRITE);
      }
    }
  }

  async close(): Promise<void> {
    try {
      if (!this.#wrote) return;
      await within(this.#clock, this.#drainTime, this.#binding.drain().catch(gone), () => {
        // Dropping the output frees the thread that waits for it.
        this.#binding.flush().catch(() => {});
        throw new AxError(STUCK);
      });
    } finally {
      this.#stream.destroy();
      await this.#released;
      await this.#binding.close().catch(() => {/* A device that has gone is closed too. */});
    }
  }
}

function gone(cause: unknown): never {
  throw new AxError(GONE, { cause });
}
