import { ByteQueue } from "../../base/byte_queue.ts";
import type { Clock } from "../../base/clock.ts";
import { within } from "../../base/wait.ts";

/** The most data in one `D`. Dire Wolf would send more as segments, which few peers join. */
export const MAX_PIECE = 256;
/** The most frames left with the engine: two of Dire Wolf's usual windows, so it never runs dry. */
export const MAX_OUTSTANDING = 64;
const POLL_INTERVAL_MS = 200;
/** How many requests for the count may go unanswered in a row. */
const MAX_MISSES = 6;

/** What a {@link LinkFeeder} needs from its link. */
interface Feed {
  readonly clock: Clock;
  readonly paclen?: number;
  give(piece: Uint8Array): void;
  /** Asks the engine how many frames are outstanding. */
  count(onCount: (count: number) => void): Promise<unknown>;
  progressed(): void;
  failed(error: unknown): void;
}

/** Gives a link's data to the engine no faster than the other station acknowledges it. */
export class LinkFeeder {
  readonly #feed: Feed;
  readonly #unsent = new ByteQueue();
  /** The sizes of the pieces that the engine has and that are not known to be delivered. */
  readonly #given: number[] = [];
  /** The engine's count of frames, which exceeds that of the pieces if it cuts them smaller. */
  #outstanding = 0;
  #running = false;
  #stopped = false;
  #pollRequest = Promise.withResolvers<void>();

  constructor(feed: Feed) {
    this.#feed = feed;
  }

  get unsent(): number {
    return this.#unsent.length;
  }

  get unacknowledged(): number {
    return this.#given.reduce((sum, size) => sum + size, this.#unsent.length);
  }

  write(bytes: Uint8Array): void {
    this.#unsent.push(bytes);
    if (this.#running) return this.pollNow();
    this.#running = true;
    this.#run().catch((error) => this.#stopped || this.#feed.failed(error));
  }

  /** Asks for the count now, because it may have changed. */
  pollNow(): void {
    this.#pollRequest.resolve();
  }

  stop(): void {
    this.#stopped = true;
    this.pollNow();
  }

  async #run(): Promise<void> {
    const { clock } = this.#feed;
    for (let misses = 0; this.unacknowledged > 0;) {
      // Sending waits for a timer, so that what is written in one go shares frames.
      await new Promise<void>((resolve) => clock.after(0, resolve));
      if (this.#stopped) return;
      this.#pollRequest = Promise.withResolvers();
      // An answer that comes late must not be taken to cover newer data.
      if (misses === 0) this.#give();
      const late = misses > 0;
      try {
        await this.#feed.count((count) => this.#counted(count));
        misses = 0;
      } catch (error) {
        if (++misses === MAX_MISSES) throw error;
      }
      const hasWork = this.unsent > 0 && this.#outstanding < MAX_OUTSTANDING;
      if (late || !hasWork && this.unacknowledged > 0) {
        await within(clock, POLL_INTERVAL_MS, this.#pollRequest.promise, () => {});
      }
    }
    this.#running = false;
  }

  #give(): void {
    const size = Math.min(this.#feed.paclen ?? MAX_PIECE, MAX_PIECE);
    for (; this.unsent > 0 && this.#outstanding < MAX_OUTSTANDING; this.#outstanding++) {
      const piece = this.#unsent.take(size);
      this.#given.push(piece.length);
      this.#feed.give(piece);
    }
    this.#feed.progressed();
  }

  #counted(count: number): void {
    // An engine says 0 of a link that it has ended.
    if (this.#stopped) return;
    this.#outstanding = count;
    this.#given.splice(0, this.#given.length - count);
    this.#feed.progressed();
  }
}
