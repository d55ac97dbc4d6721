import { CURSOR_MARKER, sliceByColumn, visibleWidth } from "@earendil-works/pi-tui";
import { toBytes } from "../../lib/base/bytes.ts";
import { type EditorEvents, LineEditor } from "../terminal/line_editor.ts";

/** A tab's input line, with its own history. */
export class Prompt {
  readonly #editor: LineEditor;
  #beforeCursor = "";
  #afterCursor = "";

  constructor(events: EditorEvents, changed: () => void, ended: AbortSignal) {
    const setInput = (beforeCursor: string, afterCursor: string): void => {
      [this.#beforeCursor, this.#afterCursor] = [beforeCursor, afterCursor];
      changed();
    };
    this.#editor = new LineEditor({ setInput, append(): void {}, clear(): void {} }, events, ended);
  }

  get isEmpty(): boolean {
    return this.#editor.isEmpty;
  }

  type(keys: string): void {
    this.#editor.push(toBytes(keys));
  }

  /** As much of the line as fits, around the cursor. */
  row(width: number, hint: string): string {
    const [before, after] = [this.#beforeCursor, this.#afterCursor];
    if (before + after === "") return CURSOR_MARKER + hint;
    const room = Math.max(0, width - 1 - Math.min(visibleWidth(after), width >> 2));
    const shown = sliceByColumn(before, Math.max(0, visibleWidth(before) - room), room, true);
    return shown + CURSOR_MARKER + sliceByColumn(after, 0, width - visibleWidth(shown), true);
  }
}
