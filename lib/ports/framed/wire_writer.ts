import type { Timer } from "../../base/clock.ts";
import type { Wire } from "./session.ts";

const MAX_OPTIONAL_WRITES = 256;

/** Writes to a wire one thing at a time, and sends a keep-alive when it has been idle. */
export class WireWriter {
  readonly #wire: Wire;
  #writing: Promise<void> | undefined;
  #optionalWrites = 0;
  #wroteAt = -Infinity;
  #timer: Timer | undefined;

  /** An `interval` of 0 means no keep-alives. */
  constructor(wire: Wire, keepAlive: Uint8Array, interval: number) {
    this.#wire = wire;
    const { clock } = wire.context;
    const check = (): void => {
      if (clock.now() >= this.#wroteAt + interval) this.tryWrite(keepAlive);
      const wait = this.#wroteAt + interval - clock.now();
      this.#timer = clock.after(wait > 0 ? wait : interval, check);
    };
    if (interval > 0) this.#timer = clock.after(0, check);
  }

  async write(bytes: Uint8Array): Promise<void> {
    while (this.#writing) await this.#writing.catch(() => {});
    this.#wroteAt = this.#wire.context.clock.now();
    try {
      await (this.#writing = Promise.resolve(this.#wire.write(bytes)));
    } finally {
      this.#writing = undefined;
    }
  }

  /** Writes something that can be spared, such as a poll. It is dropped if the wire is blocked. */
  tryWrite(bytes: Uint8Array): void {
    if (this.#optionalWrites >= MAX_OPTIONAL_WRITES) return;
    this.#optionalWrites++;
    this.write(bytes).catch(() => {/* Reading shows a dead wire. */}).finally(() =>
      this.#optionalWrites--
    );
  }

  stop(): void {
    this.#timer?.cancel();
  }
}
