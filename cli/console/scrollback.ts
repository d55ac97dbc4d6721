import { wrap } from "./text.ts";

/** How much is kept, and how much while someone is reading back, counted as by `weightOf`. */
const [USUAL_WEIGHT, GREATEST_WEIGHT] = [2_000_000, 20_000_000];

export interface Line {
  text: string;
  hidden?: boolean;
}

/** The row at the foot of the window: a line, and how many of its rows show. */
interface Foot {
  line: number;
  rows: number;
}

function weightOf({ text }: Line): number {
  return text.length + 100;
}

/** Lines, and a window on them. While the window is away from the end, it stays and none is lost. */
export class Scrollback<L extends Line = Line> {
  readonly #indent: number;
  #lines: L[] = [];
  #weight = 0;
  #foot: Foot | undefined;
  #size = { width: 80, height: 1 };

  /** @param indent Of the rows that continue a line. */
  constructor(indent: number = 0) {
    this.#indent = indent;
  }

  get lines(): readonly L[] {
    return this.#lines;
  }

  /** How many lines are below the window, unless it follows the end. */
  get below(): number | undefined {
    if (!this.#foot) return undefined;
    let below = 0;
    for (let i = this.#foot.line + 1; i < this.#lines.length; i++) {
      if (!this.#lines[i].hidden) below++;
    }
    return below;
  }

  /** Whether nothing more should be added until the reader has come back to the end. */
  get isFull(): boolean {
    return this.#weight >= GREATEST_WEIGHT;
  }

  add(line: L): void {
    this.#lines.push(line);
    this.#weight += weightOf(line);
    this.#trim();
  }

  /** Adds text to the last line. */
  extend(text: string): void {
    this.#lines[this.#lines.length - 1].text += text;
    this.#weight += text.length;
  }

  clear(): void {
    [this.#lines, this.#weight, this.#foot] = [[], 0, undefined];
  }

  /** Moves the window by rows, back if they are negative. */
  scroll(by: number): void {
    const top = this.#moved({ line: -1, rows: 0 }, this.#size.height);
    const from = this.#foot ?? this.#end;
    const to = by === Infinity ? this.#end : by === -Infinity ? top : this.#moved(from, by);
    const foot = isAbove(to, top) ? top : to;
    this.#foot = isAbove(foot, this.#end) ? foot : undefined;
    this.#trim();
  }

  rows(width: number, height: number): string[] {
    this.#size = { width, height };
    const foot = this.#foot ?? this.#end;
    const rows: string[] = [];
    for (let line = foot.line; line >= 0 && rows.length < height; line--) {
      rows.unshift(...this.#rowsOf(line).slice(0, line === foot.line ? foot.rows : undefined));
    }
    return rows.slice(Math.max(0, rows.length - height));
  }

  get #end(): Foot {
    const line = this.#lines.findLastIndex(({ hidden }) => !hidden);
    return { line, rows: this.#rowsOf(line).length };
  }

  #rowsOf(index: number): string[] {
    const line = this.#lines[index];
    return !line || line.hidden ? [] : wrap(line.text, this.#size.width, this.#indent);
  }

  #moved(from: Foot, by: number): Foot {
    let { line } = from;
    let rows = Math.min(from.rows, this.#rowsOf(line).length) + by;
    while (rows <= 0 && line > 0) rows += this.#rowsOf(--line).length;
    for (let own; rows > (own = this.#rowsOf(line).length); line++, rows -= own) {
      if (line >= this.#lines.length - 1) return this.#end;
    }
    return { line, rows };
  }

  /** Drops a tenth at a time, so that a busy channel does not shift the whole list for each frame. */
  #trim(): void {
    if (this.#foot || this.#weight <= USUAL_WEIGHT) return;
    let dropped = 0;
    while (this.#weight > 0.9 * USUAL_WEIGHT) this.#weight -= weightOf(this.#lines[dropped++]);
    this.#lines.splice(0, dropped);
  }
}

function isAbove(one: Foot, other: Foot): boolean {
  return one.line < other.line || one.line === other.line && one.rows < other.rows;
}
