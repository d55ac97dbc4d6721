import { NO_BYTES } from "../../base/bytes.ts";
import type { Timer } from "../../base/clock.ts";
import { encodeKiss, KISS, KISS_CHANNELS } from "../../ax25/framing/kiss.ts";
import type { InterfaceContext } from "../common/interface.ts";
import type { Outlet } from "./outlet.ts";

/** How long a TNC may be silent after a poll, and the rest after one that had nothing to say. */
const [PATIENCE, REST] = [500, 20];
/** A TNC that misses this many polls in a row is taken to be absent. */
const MISSES = 2;
/** How often one of the absent is tried while others answer, each of whom it holds up. */
const SEARCH_INTERVAL = 3000;
/** Noise on the line holds a poll up for no longer than this. */
const LONGEST_ANSWER = 10_000;

/** Asks each TNC on a line in turn whether it has a frame. */
export class PollMaster {
  readonly #outlet: Outlet;
  readonly #context: InterfaceContext;
  /** How many polls each channel has missed, the one whose turn is next coming first. */
  readonly #misses = new Map<number, number>();
  /** The channels that a port has named, and whose silence is therefore worth a word. */
  readonly #expected = new Set<number>();
  #asked: { readonly channel: number; readonly at: number } | undefined;
  #searchedAt = -Infinity;
  #timer: Timer | undefined;
  #stopped = false;

  constructor(outlet: Outlet, context: InterfaceContext) {
    this.#outlet = outlet;
    this.#context = context;
  }

  add(channel: number | "all"): void {
    if (channel !== "all") {
      this.#expected.add(channel);
      this.#misses.set(channel, 0);
    }
    for (let each = 0; channel === "all" && each < KISS_CHANNELS; each++) {
      if (!this.#misses.has(each)) this.#misses.set(each, MISSES - 1);
    }
    if (!this.#timer) this.#pollAfter(0);
  }

  /** A long frame on a slow line takes more than our patience. */
  hearsBytes(): void {
    const since = this.#asked?.at ?? -Infinity;
    if (this.#context.clock.now() < since + LONGEST_ANSWER) this.#pollAfter(PATIENCE);
  }

  answered(channel: number, hadNews: boolean): void {
    if (this.#misses.has(channel)) this.#misses.set(channel, 0);
    if (channel !== this.#asked?.channel) return;
    this.#asked = undefined;
    this.#pollAfter(hadNews ? 0 : REST);
  }

  stop(): void {
    this.#stopped = true;
    this.#timer?.cancel();
  }

  #pollAfter(delay: number): void {
    this.#timer?.cancel();
    if (!this.#stopped) this.#timer = this.#context.clock.after(delay, () => this.#poll());
  }

  #poll(): void {
    const now = this.#context.clock.now();
    if (this.#asked) this.#missed(this.#asked.channel);
    const turns = [...this.#misses];
    const searches = now >= this.#searchedAt + SEARCH_INTERVAL;
    const [channel, misses] = turns.find(([, misses]) => searches || misses < MISSES) ?? turns[0];
    if (misses >= MISSES) this.#searchedAt = now;
    this.#misses.delete(channel);
    this.#misses.set(channel, misses);
    this.#asked = { channel, at: now };
    this.#outlet.offer(encodeKiss(channel << 4 | KISS.poll, NO_BYTES));
    this.#pollAfter(PATIENCE);
  }

  #missed(channel: number): void {
    const misses = (this.#misses.get(channel) ?? 0) + 1;
    this.#misses.set(channel, misses);
    if (misses !== 4 * MISSES || !this.#expected.has(channel)) return;
    this.#context.notice(`no TNC answers polls on channel ${channel}; check its address and mode`);
  }
}
