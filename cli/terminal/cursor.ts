// Where a terminal's cursor goes. The console's library knows that too, but is slow to load.

/** A place on a terminal. A column equal to the width means that the next character wraps. */
export interface Position {
  row: number;
  column: number;
}

const TAB_STOP = 8;
const ZERO_WIDTH = /[\p{Mn}\p{Me}\u200b-\u200d\u2060\ufeff]/u;
const DOUBLE_WIDTH =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{20000}-\u{3fffd}]/u;
// deno-lint-ignore no-control-regex -- colours are the one kind of escape that the text may hold
const COLOUR = /\x1b\[[\d;]*m/g;

/** Where the cursor ends up when text is written from `column` of row 0. */
export function cursorAfter(text: string, column: number, width: number): Position {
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
