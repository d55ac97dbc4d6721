import { ignoreClosedTerminal } from "../common/interrupt.ts";

/** The terminal that a {@link Screen} draws on. */
export interface Device {
  write(text: string): void;
  width(): number;
}

const CLEAR_BELOW = "\x1b[J";
const CLEAR_ALL = "\x1b[H\x1b[2J";
/** Makes a terminal that has filled its last column go on to the next row. */
const WRAP_NOW = " \r";

const up = (rows: number): string => rows > 0 ? `\x1b[${rows}A` : "";
const toColumn = (column: number): string => `\x1b[${column + 1}G`;

/**
 * A transcript that only grows, then the line being typed, then a row of status. The last two are
 * erased before the transcript grows and redrawn afterwards, so that it never overwrites them.
 */
export class Screen {
  readonly #device: Device;
  /** Where the transcript ends. Typing starts there, so the other end's prompt is our prompt. */
  #column = 0;
  /** Whether the transcript's last line has filled its row, and so needs no newline to end. */
  #wrapped = false;
  #beforeCursor = "";
  #afterCursor = "";
  #status = "";

  constructor(device: Device) {
    this.#device = device;
  }

  /** Adds to the transcript. The text may hold newlines, tabs and colours. */
  append(text: string): void {
    if (text === "") return;
    const fresh = this.#wrapped ? text.replace(/^\n/, "") : text;
    this.#redraw((width) => {
      const { column } = cursorAfter(fresh, this.#column, width);
      this.#wrapped = column >= width;
      this.#column = this.#wrapped ? 0 : column;
      return fresh.replaceAll("\n", "\r\n") + (this.#wrapped ? WRAP_NOW : "");
    });
  }

  /** Ends the transcript's last line, unless it is empty. */
  endLine(): void {
    if (this.#column > 0 || this.#wrapped) this.append("\n");
  }

  setInput(beforeCursor: string, afterCursor: string): void {
    this.#redraw(() => {
      [this.#beforeCursor, this.#afterCursor] = [beforeCursor, afterCursor];
      return "";
    });
  }

  /** Shows one row of ASCII below all else, or removes it if it is empty. */
  setStatus(status: string): void {
    if (status === this.#status) return;
    this.#redraw(() => {
      this.#status = status;
      return "";
    });
  }

  clear(): void {
    this.#redraw(() => {
      this.#column = 0;
      return CLEAR_ALL;
    });
  }

  #redraw(change: (width: number) => string): void {
    const width = this.#device.width();
    this.#device.write(this.#eraseInput(width) + change(width) + this.#drawInput(width));
  }

  #eraseInput(width: number): string {
    if (this.#hasNoInput()) return "";
    const { row, column } = cursorAfter(this.#beforeCursor, this.#column, width);
    return up(column < width ? row : row + 1) + toColumn(this.#column) + CLEAR_BELOW;
  }

  #drawInput(width: number): string {
    if (this.#hasNoInput()) return "";
    let text = this.#beforeCursor + this.#afterCursor;
    if (cursorAfter(text, this.#column, width).column >= width) text += " ";
    const inputIsEmpty = text === "" && this.#column === 0;
    if (this.#status) text += (inputIsEmpty ? "" : "\n") + this.#status.slice(0, width - 1);
    const end = cursorAfter(text, this.#column, width);
    const { row, column } = cursorAfter(this.#beforeCursor, this.#column, width);
    const back = column < width
      ? up(end.row - row) + toColumn(column)
      : up(end.row - row - 1) + "\r";
    return text.replace("\n", "\r\n") + back;
  }

  #hasNoInput(): boolean {
    return this.#beforeCursor === "" && this.#afterCursor === "" && this.#status === "";
  }
}

/** A place on a terminal. A column equal to the width means that the next character wraps. */
interface Position {
  row: number;
  column: number;
}

const TAB_STOP = 8;
const ZERO_WIDTH = /[\p{Mn}\p{Me}\u200b-\u200d\u2060\ufeff]/u;
const DOUBLE_WIDTH =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{20000}-\u{3fffd}]/u;
// deno-lint-ignore no-control-regex -- colours are the one kind of escape that the text may hold
const COLOUR = /\x1b\[[\d;]*m/g;

/** Where the cursor ends up after text written from `column` of row 0. pi-tui loads too slowly. */
function cursorAfter(text: string, column: number, width: number): Position {
  let row = 0;
  for (const character of text.replace(COLOUR, "")) {
    if (character === "\n") {
      [row, column] = [row + 1, 0];
    } else if (character === "\t") {
      const stop = column + TAB_STOP - column % TAB_STOP;
      column = Math.max(column, Math.min(stop, width - 1));
    } else if (!ZERO_WIDTH.test(character)) {
      const cells = DOUBLE_WIDTH.test(character) ? 2 : 1;
      if (column + cells > width) [row, column] = [row + 1, 0];
      column += cells;
    }
  }
  return { row, column };
}

/** For a terminal that does not tell its size, such as one on a serial line. */
const USUAL_SIZE = { columns: 80, rows: 24 };

export function terminalSize(side: keyof typeof USUAL_SIZE): number {
  return ignoreClosedTerminal(() => Deno.consoleSize()[side]) || USUAL_SIZE[side];
}
