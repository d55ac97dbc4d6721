import { toBytes } from "../../../lib/base/bytes.ts";
import { systemClock } from "../../../lib/base/clock.ts";

/** In milliseconds. A file that is done sooner shows no progress at all. */
const FIRST_DRAW = 300;
const REDRAW = 100;
const CLEAR_LINE = "\r\x1b[K";

/** How far a large file has been read, on a terminal that the output does not go to. */
export class Progress implements Disposable {
  readonly #size: number;
  #done = 0;
  #due: number;
  #drawn = false;

  /** @param size The file's length in bytes, or zero for a pipe, whose end is unknown. */
  constructor(size: number) {
    const visible = size > 0 && Deno.stderr.isTerminal() && !Deno.stdout.isTerminal();
    this.#size = size;
    this.#due = visible ? systemClock.now() + FIRST_DRAW : Infinity;
  }

  advance(count: number): void {
    this.#done += count;
    if (systemClock.now() < this.#due) return;
    this.#due = systemClock.now() + REDRAW;
    this.#drawn = true;
    const percent = Math.min(100, Math.floor(100 * this.#done / this.#size));
    const megabytes = (this.#size / 1e6).toFixed(1);
    Deno.stderr.writeSync(toBytes(`${CLEAR_LINE}ax: read ${percent}% of ${megabytes} MB`));
  }

  [Symbol.dispose](): void {
    if (this.#drawn) Deno.stderr.writeSync(toBytes(CLEAR_LINE));
  }
}
