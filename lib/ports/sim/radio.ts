import type { Clock } from "../../base/clock.ts";
import { Condition } from "../../base/condition.ts";
import type { Interface } from "../interface.ts";
import type { PortSettings } from "../settings.ts";

/** What the radios of one simulated channel share. */
export interface Medium {
  readonly clock: Clock;
  readonly radios: Set<SimulatedRadio>;
  random(): number;
  /** For how much longer a carrier will be heard. */
  busyFor(): number;
  /** Keys up, and gives the length of the transmission. */
  transmit(from: SimulatedRadio, frames: Uint8Array[], txdelay: number, txtail: number): number;
}

/** Like a real TNC, a radio drops what it has no room for. */
const MAX_FRAMES = 4096;

/** A TNC and its radio: waits for a clear channel by p-persistence, then sends all that it has. */
export class SimulatedRadio implements Interface {
  readonly #medium: Medium;
  readonly #outgoing: Uint8Array[] = [];
  readonly #incoming: Uint8Array[] = [];
  readonly #condition = new Condition();
  #settings: Partial<PortSettings> = {};
  #contending = false;

  constructor(medium: Medium) {
    this.#medium = medium;
  }

  open(): void {
    this.#medium.radios.add(this);
  }

  configure(settings: PortSettings): void {
    this.#settings = settings;
  }

  async *receive(): AsyncGenerator<Uint8Array> {
    const isOpen = (): boolean => this.#medium.radios.has(this);
    while (isOpen()) {
      yield* this.#incoming.splice(0);
      await this.#condition.until(() => this.#incoming.length > 0 || !isOpen());
    }
  }

  hear(frame: Uint8Array): void {
    if (this.#incoming.length < MAX_FRAMES) this.#incoming.push(frame);
    this.#condition.changed();
  }

  send(frame: Uint8Array): void {
    if (this.#outgoing.length < MAX_FRAMES) this.#outgoing.push(frame);
    if (!this.#contending) this.#contend();
  }

  /** What the TNC already holds is still sent. */
  close(): void {
    this.#medium.radios.delete(this);
    this.#condition.changed();
  }

  #contend(): void {
    this.#contending = this.#outgoing.length > 0;
    if (!this.#contending) return;
    const medium = this.#medium;
    const { txdelay = 300, txtail = 100, persist = 63, slottime = 100 } = this.#settings;
    medium.clock.after(medium.busyFor() + slottime, () => {
      if (medium.busyFor() > 0 || 256 * medium.random() >= persist + 1) return this.#contend();
      const length = medium.transmit(this, this.#outgoing.splice(0), txdelay, txtail);
      medium.clock.after(length, () => this.#contend());
    });
  }
}
