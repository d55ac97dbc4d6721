import * as v from "valibot";
import { type Clock, systemClock } from "../../base/clock.ts";
import { formatDuration } from "../../base/duration.ts";
import { seededRandom } from "../../base/random.ts";
import { duration, integer, section, validate } from "../../base/schema.ts";
import { airtime } from "../../ax25/link/air_queue.ts";
import type { Interface } from "../interface.ts";
import type { PortSettingsOptions } from "../settings.ts";
import { type Medium, SimulatedRadio } from "./radio.ts";

/** Options of a {@link SimulatedChannel}. The defaults are a clean 1200 bit/s VHF channel. */
export interface SimulatedChannelOptions {
  /** Defaults to the system's, on which the channel runs in real time. */
  clock?: Clock;
  /** The same seed gives the same run. Defaults to 1. */
  seed?: number;
  /** Gives each frame its airtime. Defaults to 1200. */
  bitrate?: number;
  /** What comes before each transmission. Defaults to `"300ms"`. */
  txdelay?: string;
  /** The chance, from 0 to 1, that a listener misses a frame. */
  loss?: number;
  /** The chance that a bit is hit, which costs its frame. Long frames suffer more. */
  bitErrors?: number;
  /** The chance that a listener hears a frame twice. */
  duplication?: number;
  /** The chance that a frame reaches a listener after the one that follows it. */
  reordering?: number;
}

const NOT_A_PROBABILITY = "must be a number from 0 to 1";
const chance = v.optional(
  v.pipe(
    v.number(NOT_A_PROBABILITY),
    v.minValue(0, NOT_A_PROBABILITY),
    v.maxValue(1, NOT_A_PROBABILITY),
  ),
  0,
);
const schema = section({
  seed: v.optional(integer(0, 2 ** 32), 1),
  bitrate: v.optional(integer(50, 1_000_000_000), 1200),
  txdelay: v.optional(duration("0", "2550ms"), "300ms"),
  loss: chance,
  bitErrors: chance,
  duplication: chance,
  reordering: chance,
});

/** How long a carrier takes to be noticed, in which another radio may key up too. */
const CARRIER_DETECT_MS = 40;

interface Transmission {
  readonly start: number;
  readonly end: number;
  readonly collisions: { start: number; end: number }[];
}

/**
 * One half-duplex frequency, on which every radio hears every other.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { SimulatedChannel } from "@ax25/ax/sim";
 *
 * const channel = new SimulatedChannel({ bitrate: 9600, loss: 0.1 });
 * await using station = await Station.open({ call: "N0CALL", ports: { vhf: channel.port() } });
 * await station.sendUI("ID", "On the air");
 * ```
 */
export class SimulatedChannel {
  readonly #stats = { frames: 0, collisions: 0 };
  readonly #options: v.InferOutput<typeof schema>;
  readonly #medium: Medium;
  readonly #onAir = new Set<Transmission>();

  /** Throws a `UsageError` for an option that is out of range. */
  constructor({ clock = systemClock, ...options }: SimulatedChannelOptions = {}) {
    this.#options = validate(schema, options);
    this.#medium = {
      clock,
      random: seededRandom(this.#options.seed),
      radios: new Set(),
      busyFor: (): number => {
        const heard = [...this.#onAir].filter(({ start }) =>
          start + CARRIER_DETECT_MS <= clock.now()
        );
        return Math.max(0, ...heard.map(({ end }) => end - clock.now()));
      },
      transmit: (...args): number => this.#transmit(...args),
    };
  }

  /** How many frames have been sent so far, and how many of those collided. */
  get stats(): { readonly frames: number; readonly collisions: number } {
    return this.#stats;
  }

  /** A new radio on the channel, as a port for `Station.open` or `addPort`. */
  port(settings: PortSettingsOptions = {}): PortSettingsOptions & { interface: Interface } {
    const { bitrate, txdelay } = this.#options;
    const radio = new SimulatedRadio(this.#medium);
    return { bitrate, txdelay: formatDuration(txdelay), ...settings, interface: radio };
  }

  #transmit(from: SimulatedRadio, frames: Uint8Array[], txdelay: number, txtail: number): number {
    const { clock } = this.#medium;
    const start = clock.now();
    const times = frames.map(({ length }) => airtime(length, this.#options.bitrate));
    const length = times.reduce((sum, time) => sum + time, txdelay + txtail);
    const transmission: Transmission = { start, end: start + length, collisions: [] };
    for (const other of this.#onAir) {
      other.collisions.push(transmission);
      transmission.collisions.push({ start: other.start, end: other.end });
    }
    this.#onAir.add(transmission);
    let at = start + txdelay;
    frames.forEach((frame, index) => {
      const [begins, ends] = [at, at += times[index]];
      clock.after(ends - start, () => {
        const hit = transmission.collisions.some((other) =>
          other.start < ends && other.end > begins
        );
        this.#stats.frames++;
        if (hit) this.#stats.collisions++;
        else this.#spread(frame, from, times[index + 1] ?? 0);
      });
    });
    clock.after(length, () => this.#onAir.delete(transmission));
    return length;
  }

  #spread(frame: Uint8Array, from: SimulatedRadio, nextFrameTime: number): void {
    const { clock, random, radios } = this.#medium;
    const { loss, bitErrors, duplication, reordering } = this.#options;
    const survival = (1 - loss) * (1 - bitErrors) ** airtime(frame.length, 1000);
    for (const radio of radios) {
      if (radio === from || random() >= survival) continue;
      if (random() < reordering) clock.after(nextFrameTime + 1, () => radio.hear(frame));
      else radio.hear(frame);
      if (random() < duplication) radio.hear(frame);
    }
  }
}
