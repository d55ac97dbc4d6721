import { wrap } from "./text.ts";

/** Caps on the sum of `memoryOf`. The larger applies while the window is scrolled back. */
const USUAL_MEMORY = 2_000_000;
const MAX_MEMORY = 20_000_000;

export interface Line {
  text: string;
  hidden?: boolean;
}

/** The row at the bottom of the window: a line, and how many of its rows show. */
interface Bottom {
  line: number;
  rows: number;
}

/** Roughly the bytes that a line takes. */
function memoryOf({ text }: Line): number {
  return text.length + 100;
}

/** Lines, and a window on them. While it is scrolled back, it stays put and no line is dropped. */
export class Scrollback<L extends Line = Line> {
  readonly #indent: number;
  #lines: L[] = [];
  #memory = 0;
  #bottom: Bottom | undefined;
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
    if (!this.#bottom) return undefined;
    let below = 0;
    for (let i = this.#bottom.line + 1; i < this.#lines.length; i++) {
      if (!this.#lines[i].hidden) below++;
    }
    return below;
  }

  /** Whether nothing more should be added until the reader has come back to the end. */
  get isFull(): boolean {
    return this.#memory >= MAX_MEMORY;
  }

  add(line: L): void {
    this.#lines.push(line);
    this.#memory += memoryOf(line);
    this.#trim();
  }

  /** Adds text to the last line. */
  extend(text: string): void {
    this.#lines[this.#lines.length - 1].text += text;
    this.#memory += text.length;
  }

  clear(): void {
    [this.#lines, this.#memory, this.#bottom] = [[], 0, undefined];
  }

  /** Moves the window by rows, back if they are negative. */
  scroll(by: number): void {
    const top = this.#moved({ line: -1, rows: 0 }, this.#size.height);
    const from = this.#bottom ?? this.#end;
    const to = by === Infinity ? this.#end : by === -Infinity ? top : this.#moved(from, by);
    const bottom = isAbove(to, top) ? top : to;
    this.#bottom = isAbove(bottom, this.#end) ? bottom : undefined;
    this.#trim();
  }

  rows(width: number, height: number): string[] {
    this.#size = { width, height };
    const bottom = this.#bottom ?? this.#end;
    const rows: string[] = [];
    for (let line = bottom.line; line >= 0 && rows.length < height; line--) {
      rows.unshift(...this.#rowsOf(line).slice(0, line === bottom.line ? bottom.rows : undefined));
    }
    return rows.slice(Math.max(0, rows.length - height));
  }

  get #end(): Bottom {
    const line = this.#lines.findLastIndex(({ hidden }) => !hidden);
    return { line, rows: this.#rowsOf(line).length };
  }

  #rowsOf(index: number): string[] {
    const line = this.#lines[index];
    return !line || line.hidden ? [] : wrap(line.text, this.#size.width, this.#indent);
  }

  #moved(from: Bottom, by: number): Bottom {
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
    if (this.#bottom || this.#memory <= USUAL_MEMORY) return;
    let dropped = 0;
    while (this.#memory > 0.9 * USUAL_MEMORY) this.#memory -= memoryOf(this.#lines[dropped++]);
    this.#lines.splice(0, dropped);
  }
}

function isAbove(one: Bottom, other: Bottom): boolean {
  return one.line < other.line || one.line === other.line && one.rows < other.rows;
}
