import type { Timer } from "../../base/clock.ts";
import type { Wire } from "./session.ts";

const MAX_OFFERS = 256;

/** Writes to a wire one thing at a time, and sends a keep-alive when it has been idle. */
export class Outlet {
  readonly #wire: Wire;
  #writing: Promise<void> | undefined;
  #offers = 0;
  #wroteAt = -Infinity;
  #timer: Timer | undefined;

  /** An `interval` of 0 means no keep-alives. */
  constructor(wire: Wire, keepAlive: Uint8Array, interval: number) {
    this.#wire = wire;
    const { clock } = wire.context;
    const check = (): void => {
      if (clock.now() >= this.#wroteAt + interval) this.offer(keepAlive);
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

  /** Writes something that may be lost, and is while the wire is stuck. */
  offer(bytes: Uint8Array): void {
    if (this.#offers >= MAX_OFFERS) return;
    this.#offers++;
    this.write(bytes).catch(() => {/* Reading shows a dead wire. */}).finally(() => this.#offers--);
  }

  stop(): void {
    this.#timer?.cancel();
  }
}
