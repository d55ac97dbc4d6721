import { createInterface, emitKeypressEvents, type Interface, type Key } from "node:readline";
import { PassThrough, Writable } from "node:stream";
import { isPrintable } from "../../lib/base/printable.ts";
import type { Screen } from "./screen.ts";

const HISTORY_LINES = 200;
const MAX_LINE_LENGTH = 4096;
/** Many mailboxes take this character as the end of a message. */
const CTRL_Z = "\x1a";

/** Where a {@link LineEditor} shows its line. */
export type EditorScreen = Pick<Screen, "setInput" | "append" | "clear">;

/** What the person at a {@link LineEditor} does. */
export interface EditorEvents {
  line(text: string): void;
  /** Ctrl-D on an empty line. */
  end(): void;
  /** Ctrl-C. */
  interrupt(): void;
}

/**
 * Editing keys and history. Readline keeps the line but draws nothing, because it cannot share
 * the terminal with text that arrives meanwhile.
 */
export class LineEditor {
  readonly #keys = new PassThrough();
  readonly #screen: EditorScreen;
  readonly #events: EditorEvents;
  readonly #ended: AbortSignal;
  readonly #readline: Interface = createInterface({
    input: new PassThrough(),
    output: new Writable({ write: (_chunk, _encoding, done): void => done() }),
    terminal: true,
    historySize: HISTORY_LINES,
  });

  /** @param ended Once it is aborted, keys that were already read do nothing and draw nothing. */
  constructor(screen: EditorScreen, events: EditorEvents, ended: AbortSignal) {
    this.#screen = screen;
    this.#events = events;
    this.#ended = ended;
    emitKeypressEvents(this.#keys);
    this.#keys.on("keypress", (text: string | undefined, key: Key) => this.#press(text, key));
    this.#readline.on("line", (line: string) => {
      screen.setInput("", "");
      screen.append(`${caretNotation(line)}\n`);
      events.line(line);
    });
  }

  get isEmpty(): boolean {
    return this.#readline.line === "";
  }

  /** Takes bytes from a terminal that is in raw mode. */
  push(bytes: Uint8Array): void {
    this.#keys.write(bytes, () => {
      if (this.#ended.aborted) return;
      const { line, cursor } = this.#readline;
      this.#screen.setInput(
        caretNotation(line.slice(0, cursor)),
        caretNotation(line.slice(cursor)),
      );
    });
  }

  #press(text: string | undefined, key: Key): void {
    if (this.#ended.aborted) return;
    const { line } = this.#readline;
    const control = key.ctrl ? key.name : undefined;
    const inserts = text === CTRL_Z || text === "\t" || isPrintable(text?.codePointAt(0) ?? 0);
    if (control === "c") this.#events.interrupt();
    else if (control === "d" && line === "") this.#events.end();
    else if (control === "l") this.#screen.clear();
    else if (inserts && line.length >= MAX_LINE_LENGTH) return;
    else this.#readline.write(text ?? "", text === CTRL_Z ? undefined : key);
  }
}

/** Spells control characters as `^Z` and the like. */
export function caretNotation(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => {
    return `^${String.fromCharCode(control.charCodeAt(0) & 0x7f ^ 0x40)}`;
  });
}
