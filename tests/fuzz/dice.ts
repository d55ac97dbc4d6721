import { concat, toBytes } from "../../lib/base/bytes.ts";
import { seededRandom } from "../../lib/base/random.ts";

const EDGE_BYTES = [0, 1, 2, 0x0a, 0x0d, 0x1b, 0x20, 0x7f, 0x80, 0x9b, 0xc0, 0xdb, 0xfe, 0xff];

/** What would do harm in a terminal, a page, a spreadsheet or an object, and numbers at edges. */
export const NASTY = [
  ...[
    "\x1b[2J",
    "\x1b]0;x\x07",
    "\x9b",
    "\0",
    "\r",
    "\n",
    "\t",
    "\x7f",
    "\u202e",
    "\u2028",
    "\ufeff",
  ],
  ...["<script>", "]]>", "&", '"', "'", "\\", "=1+1", "<0x1b>", "%00", "%1b", "\uffff", "é", "📻"],
  ...["__proto__", "constructor", "toString", "", " ", "*", ",", ":", "-", "?", "{", "[", "#"],
  ...["0", "-1", "255", "256", "65536", "4294967296", "1e999", "NaN", "0.5", "9".repeat(400)],
];

/** Every choice of one case of fuzzing, which its seed repeats. */
export class Dice {
  readonly #random: () => number;

  constructor(readonly seed: number) {
    this.#random = seededRandom(seed);
  }

  below(limit: number) {
    return Math.floor(this.#random() * limit);
  }

  /** True once in so many times. */
  oneIn(times: number) {
    return this.below(times) === 0;
  }

  pick<const T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** Runs one of the makers. */
  either<T>(...makers: (() => T)[]): T {
    return this.pick(makers)();
  }

  list<T>(most: number, make: () => T): T[] {
    return Array.from({ length: this.below(most + 1) }, make);
  }

  byte() {
    return this.oneIn(3) ? this.pick(EDGE_BYTES) : this.below(256);
  }

  bytes(most: number): Uint8Array {
    return Uint8Array.from(this.list(most, () => this.byte()));
  }

  /** The pieces in which a stream might arrive. */
  chunks(bytes: Uint8Array) {
    const places = this.list(8, () => this.below(bytes.length + 1)).sort((a, b) => a - b);
    return [0, ...places].map((from, i) => bytes.slice(from, places[i]));
  }

  /** The bytes with up to `most` changes. */
  mutated(bytes: Uint8Array, most = 3): Uint8Array {
    for (let left = this.below(most + 1); left > 0; left--) {
      const at = this.below(bytes.length + 1);
      const run = bytes.subarray(at, at + 1 + this.below(8));
      const [removed, added] = this.either<[number, Uint8Array]>(
        () => [1, Uint8Array.of(this.byte())],
        () => [1, Uint8Array.of(bytes[at] ^ 1 << this.below(8))],
        () => [run.length, run.slice().fill(this.pick([0, 0x20, 0x39, 0xff]))],
        () => [this.oneIn(3) ? bytes.length : run.length, new Uint8Array()],
        () => [0, this.oneIn(2) ? this.bytes(8) : toBytes(this.pick(NASTY))],
        () => [0, concat(this.list(this.oneIn(10) ? 1200 : 3, () => run))],
      );
      bytes = concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
    }
    return bytes;
  }

  /** The text with up to `most` words changed, for others of its own or for nasty ones. */
  reworded(text: string, most = 3) {
    const words = text.split(/([^\w.-]|$)/).filter(Boolean);
    const lines = text.split(/(?=\n)/);
    for (let left = this.below(most + 1); left > 0; left--) {
      const at = this.below(words.length);
      words[at] = this.either(
        () => this.pick(NASTY),
        () => words[at] + this.pick(NASTY),
        () => this.pick(words),
        // A long run of one character shows up a pattern that backtracks.
        () =>
          words[at] +
          this.pick([..." -0a\n*[", words[at]?.[0] ?? ""]).repeat(this.oneIn(8) ? 50_000 : 9),
        () => this.pick(lines) + words[at],
        () => words.slice(at, at + 2).join("").slice(0, 20).repeat(this.oneIn(5) ? 2000 : 2),
      ) ?? "";
    }
    return words.join("");
  }
}
