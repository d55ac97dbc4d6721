import { NO_BYTES } from "../../base/bytes.ts";
import type { Timer } from "../../base/clock.ts";
import { encodeKiss, KISS, KISS_CHANNELS } from "../../ax25/framing/kiss.ts";
import type { InterfaceContext } from "../common/interface.ts";
import type { WireWriter } from "./wire_writer.ts";

/** How long a TNC may be silent after a poll. */
const POLL_TIMEOUT_MS = 500;
/** The pause after a poll that brought no frame. */
const IDLE_PAUSE_MS = 20;
/** A TNC that misses this many polls in a row is taken to be absent. */
const MISSES_UNTIL_ABSENT = 2;
/** An absent TNC is polled only this often, since its timeout delays the others. */
const ABSENT_POLL_INTERVAL_MS = 3000;
/** Noise on the line holds a poll up for no longer than this. */
const MAX_ANSWER_MS = 10_000;

/** Asks each TNC on a line in turn whether it has a frame. */
export class PollMaster {
  readonly #writer: WireWriter;
  readonly #context: InterfaceContext;
  /** How many polls each channel has missed, the one whose turn is next coming first. */
  readonly #misses = new Map<number, number>();
  /** The channels that a port has named, whose silence is reported. */
  readonly #expected = new Set<number>();
  #asked: { readonly channel: number; readonly at: number } | undefined;
  #searchedAt = -Infinity;
  #timer: Timer | undefined;
  #stopped = false;

  constructor(writer: WireWriter, context: InterfaceContext) {
    this.#writer = writer;
    this.#context = context;
  }

  add(channel: number | "all"): void {
    if (channel !== "all") {
      this.#expected.add(channel);
      this.#misses.set(channel, 0);
    }
    for (let each = 0; channel === "all" && each < KISS_CHANNELS; each++) {
      if (!this.#misses.has(each)) this.#misses.set(each, MISSES_UNTIL_ABSENT - 1);
    }
    if (!this.#timer) this.#pollAfter(0);
  }

  /** Restarts the timeout, since a long frame on a slow line takes longer than that. */
  bytesArrived(): void {
    const since = this.#asked?.at ?? -Infinity;
    if (this.#context.clock.now() < since + MAX_ANSWER_MS) this.#pollAfter(POLL_TIMEOUT_MS);
  }

  answered(channel: number, hadFrame: boolean): void {
    if (this.#misses.has(channel)) this.#misses.set(channel, 0);
    if (channel !== this.#asked?.channel) return;
    this.#asked = undefined;
    this.#pollAfter(hadFrame ? 0 : IDLE_PAUSE_MS);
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
    const searches = now >= this.#searchedAt + ABSENT_POLL_INTERVAL_MS;
    const [channel, misses] =
      turns.find(([, misses]) => searches || misses < MISSES_UNTIL_ABSENT) ?? turns[0];
    if (misses >= MISSES_UNTIL_ABSENT) this.#searchedAt = now;
    this.#misses.delete(channel);
    this.#misses.set(channel, misses);
    this.#asked = { channel, at: now };
    this.#writer.tryWrite(encodeKiss(channel << 4 | KISS.poll, NO_BYTES));
    this.#pollAfter(POLL_TIMEOUT_MS);
  }

  #missed(channel: number): void {
    const misses = (this.#misses.get(channel) ?? 0) + 1;
    this.#misses.set(channel, misses);
    if (misses !== 4 * MISSES_UNTIL_ABSENT || !this.#expected.has(channel)) return;
    this.#context.notice(`no TNC answers polls on channel ${channel}; check its address and mode`);
  }
}
