import type { Neighbour, OwnName } from "./neighbour.ts";
import { encodeProbe, type Probe } from "./probe.ts";
import { TICK } from "./rif.ts";

const [INTERVAL, PATIENCE] = [300_000, 60_000];
/** How many probes in a row a neighbour that has answered before may miss. */
const MAX_MISSES = 2;
/** The weight of a new sample. */
const GAIN = 0.2;

/** Measures the time to a neighbour and back, on one link. */
export class Prober {
  readonly #neighbour: Neighbour;
  #serial = 0;
  /** When the probe that awaits its answer was sent. */
  #sentAt: number | undefined;
  #dueAt = -Infinity;
  #last = 0;
  #misses = 0;

  constructor(neighbour: Neighbour) {
    this.#neighbour = neighbour;
  }

  get deadline(): number {
    return this.#dueAt;
  }

  /** Silence means nothing from a node that never answers, as TheNet does not. */
  get hasFallenSilent(): boolean {
    return this.#neighbour.roundTrip !== undefined && this.#misses >= MAX_MISSES;
  }

  /** Sends the next probe at once, unless one is on its way. */
  hurry(): void {
    if (this.#sentAt === undefined) this.#dueAt = -Infinity;
  }

  /** The probe that is due, if one is. */
  transmit({ call, alias }: OwnName, now: number): Uint8Array | undefined {
    if (now < this.#dueAt) return undefined;
    if (this.#sentAt !== undefined && ++this.#misses >= MAX_MISSES) {
      [this.#sentAt, this.#dueAt] = [undefined, now + INTERVAL];
      return undefined;
    }
    [this.#sentAt, this.#dueAt] = [now, now + PATIENCE];
    const { roundTrip: smoothed = 0, port: { settings } } = this.#neighbour;
    return encodeProbe(call, {
      stamp: Math.floor(now / TICK) % 2 ** 31,
      smoothed,
      last: this.#last,
      serial: ++this.#serial,
      alias,
      software: "ax",
      inp3: true,
      maxTripTime: settings.maxtriptime,
      maxHops: settings.maxhops,
    });
  }

  /** Takes a probe of ours that has come back, and tells whether it gave a new time. */
  answered({ serial }: Probe, now: number): boolean {
    this.#misses = 0;
    if (serial !== this.#serial || this.#sentAt === undefined) return false;
    const sample = this.#last = now - this.#sentAt;
    const before = this.#neighbour.roundTrip ?? sample;
    this.#neighbour.roundTrip = before + GAIN * (sample - before);
    [this.#sentAt, this.#dueAt] = [undefined, now + INTERVAL];
    return true;
  }
}
