import { concat, NO_BYTES } from "../../lib/base/bytes.ts";
import { seededRandom } from "../../lib/base/random.ts";
import { DireWolf, SAMPLE_RATE } from "./direwolf.ts";

/** The channel moves in steps of this many milliseconds, and a fade lasts for one. */
const TICK = 10;
const TICK_BYTES = 2 * SAMPLE_RATE * TICK / 1000;

export interface RadioPairOptions {
  /** Defaults to 9600. */
  bitrate?: number;
  /** Fades for each bit on the air, such as 1e-4. Each costs the frame that it hits. */
  fades?: number;
  seed?: number;
  /** Lines for both modems' configuration. Without them, channel access is Dire Wolf's default. */
  config?: string[];
}

/** Plays a modem's transmissions in real time. */
class Transmitter {
  #unplayed = NO_BYTES;

  constructor(readonly modem: DireWolf) {}

  /** What goes on the air during the next tick: nothing, unless the radio is keyed. */
  nextTick() {
    const fresh = this.modem.takeAudio();
    if (fresh.length > 0) this.#unplayed = concat([this.#unplayed, ...fresh]);
    const sound = this.#unplayed.subarray(0, TICK_BYTES);
    this.#unplayed = this.#unplayed.subarray(sound.length);
    return sound;
  }
}

/** Two Dire Wolf modems on one half-duplex audio channel, which runs in real time. */
export class RadioPair implements AsyncDisposable {
  readonly #transmitters: Transmitter[];
  readonly #fadeChance: number;
  readonly #random: () => number;
  #due = performance.now();
  #timer: ReturnType<typeof setTimeout> | undefined;

  static async start({ bitrate = 9600, fades = 0, seed = 1, config }: RadioPairOptions = {}) {
    await using started = new AsyncDisposableStack();
    const a = started.use(await DireWolf.start("N0DWA", bitrate, config));
    const b = started.use(await DireWolf.start("N0DWB", bitrate, config));
    started.move();
    return new RadioPair(a, b, fades * bitrate * TICK / 1000, seed);
  }

  private constructor(readonly a: DireWolf, readonly b: DireWolf, chance: number, seed: number) {
    this.#transmitters = [new Transmitter(a), new Transmitter(b)];
    this.#fadeChance = chance;
    this.#random = seededRandom(seed);
    this.#play();
  }

  /** Plays every tick that is due, so that a late timer costs the channel no time. */
  #play() {
    for (; this.#due <= performance.now(); this.#due += TICK) {
      const [fromA, fromB] = this.#transmitters.map((transmitter) => transmitter.nextTick());
      this.a.hear(this.#reception(fromA, fromB));
      this.b.hear(this.#reception(fromB, fromA));
    }
    const wait = Math.max(0, Math.ceil(this.#due - performance.now()));
    this.#timer = setTimeout(() => this.#play(), wait);
  }

  #reception(own: Uint8Array, other: Uint8Array) {
    const heard = new Uint8Array(TICK_BYTES);
    // A keyed radio hears nothing.
    if (own.length === 0 && other.length > 0 && this.#random() >= this.#fadeChance) {
      heard.set(other);
    }
    return heard;
  }

  async [Symbol.asyncDispose]() {
    clearTimeout(this.#timer);
    await Promise.all([this.a[Symbol.asyncDispose](), this.b[Symbol.asyncDispose]()]);
  }
}
