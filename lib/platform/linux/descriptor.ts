import { AxError, codeOf } from "../../base/errors.ts";
import { bindLinux, checked, cString, O_CLOEXEC, O_NONBLOCK } from "../unix/libc.ts";
import { POLL, poll, pollNow } from "./poller.ts";

const O_RDWR = 0o2;
const O_NOCTTY = 0o400;

const c = bindLinux({
  open: { parameters: ["buffer", "i32"], result: "i32" },
  read: { parameters: ["i32", "buffer", "usize"], result: "isize" },
  write: { parameters: ["i32", "buffer", "usize"], result: "isize" },
  close: { parameters: ["i32"], result: "i32" },
});

/** A file descriptor that Deno has no class for, such as a pseudo-terminal's or a raw socket's. */
export class Descriptor implements Disposable {
  readonly #fd: number;
  readonly #closed = new AbortController();

  /** Takes over a descriptor that was made with `O_NONBLOCK | O_CLOEXEC`. */
  constructor(fd: number) {
    this.#fd = fd;
  }

  /** Opens a device for reading and writing. */
  static open(path: string): Descriptor {
    const flags = O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC;
    return new Descriptor(checked(c.open(cString(path), flags)));
  }

  /** It throws once closed, because the number may by then be another file's. */
  get fd(): number {
    this.#closed.signal.throwIfAborted();
    return this.#fd;
  }

  get isHungUp(): boolean {
    return (pollNow(this.fd, 0) & POLL.hungUp) !== 0;
  }

  get isReadable(): boolean {
    return (pollNow(this.fd, POLL.readable) & POLL.readable) !== 0;
  }

  read(buffer: Uint8Array, signal?: AbortSignal): Promise<number> {
    return this.when(POLL.readable, (fd) => c.read(fd, buffer, BigInt(buffer.length)), signal);
  }

  /** Gives how many bytes were taken. */
  write(bytes: Uint8Array, signal?: AbortSignal): Promise<number> {
    return this.output((fd) => c.write(fd, bytes, BigInt(bytes.length)), signal);
  }

  /** Makes a call such as `sendto` at once, or else when there is room for it. */
  output(write: (fd: number) => bigint, signal?: AbortSignal): Promise<number> {
    try {
      return Promise.resolve(checked(write(this.fd)));
    } catch (error) {
      return wouldBlock(error) ? this.when(POLL.writable, write, signal) : Promise.reject(error);
    }
  }

  /**
   * Makes a call such as `recvfrom` once the descriptor is ready for it. It always waits first, so
   * that a peer that never pauses cannot starve the rest of the process.
   */
  async when(
    events: number,
    call: (fd: number) => number | bigint,
    signal?: AbortSignal,
  ): Promise<number> {
    const signals = [this.#closed.signal, ...signal ? [signal] : []];
    while (true) {
      const found = await poll(this.fd, events, ...signals);
      signal?.throwIfAborted();
      try {
        return checked(call(this.fd));
      } catch (error) {
        // A hang-up ends every wait at once, so trying again would spin.
        if (!wouldBlock(error) || found & POLL.hungUp && this.isHungUp) throw error;
      }
    }
  }

  /** Also ends the calls that wait. */
  close(): void {
    if (this.#closed.signal.aborted) return;
    this.#closed.abort(new AxError("it has been closed"));
    c.close(this.#fd);
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

function wouldBlock(error: unknown): boolean {
  return codeOf(error) === "EAGAIN" || codeOf(error) === "EINTR";
}
