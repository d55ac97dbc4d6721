import { cursorAfter } from "./cursor.ts";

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
 * lifted off before the transcript grows and put back afterwards, so that nothing tramples them.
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
    this.#device.write(this.#lift(width) + change(width) + this.#putBack(width));
  }

  #lift(width: number): string {
    if (this.#isBare()) return "";
    const { row, column } = cursorAfter(this.#beforeCursor, this.#column, width);
    return up(column < width ? row : row + 1) + toColumn(this.#column) + CLEAR_BELOW;
  }

  #putBack(width: number): string {
    if (this.#isBare()) return "";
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

  #isBare(): boolean {
    return this.#beforeCursor === "" && this.#afterCursor === "" && this.#status === "";
  }
}
