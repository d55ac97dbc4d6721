import { visibleWidth } from "@earendil-works/pi-tui";
import { Condition } from "../../lib/base/condition.ts";
import { messageOf } from "../../lib/base/errors.ts";
import { printable } from "../../lib/base/printable.ts";
import type { CharsetName } from "../terminal/charsets.ts";
import { caretNotation } from "../terminal/line_editor.ts";
import { SessionLog } from "../terminal/session_log.ts";
import { Scrollback } from "./scrollback.ts";
import type { Tab, TabContext } from "./tab.ts";

/** A line that grows past this many characters is broken. */
const MAX_LINE_LENGTH = 4096;
const TAB_STOP = 8;

/** A tab that holds a conversation. */
export abstract class TextTab implements Tab {
  abstract readonly title: string;
  abstract readonly heading: Tab["heading"];
  abstract readonly hint: string;
  abstract readonly sendsText: boolean;
  readonly capture: SessionLog = new SessionLog();
  unread = false;
  /** The address to send from, and the port, unless they are left to the station. */
  call: string | undefined;
  port: string | undefined;
  charset: CharsetName;

  protected readonly context: TabContext;
  protected readonly scrollback: Scrollback = new Scrollback();
  readonly #scrolled = new Condition();
  #lineIsOpen = false;

  constructor(context: TabContext) {
    this.context = context;
    this.call = context.defaults.call;
    this.charset = context.defaults.charset;
  }

  /** Sends a typed line. */
  abstract say(line: string): void | Promise<void>;

  get below(): number | undefined {
    return this.scrollback.below;
  }

  /** The address that it would send from. */
  get ownCall(): string | undefined {
    const { ports, call } = this.context.view;
    return this.call ?? ports.find(({ name }) => name === (this.port ?? name))?.call ?? call;
  }

  rows(width: number, height: number): string[] {
    return this.scrollback.rows(width, height);
  }

  scroll(by: number): void {
    this.scrollback.scroll(by);
    this.#scrolled.changed();
  }

  clear(): void {
    this.scrollback.clear();
    this.#lineIsOpen = false;
    this.#scrolled.changed();
  }

  /** Shows a message from ax on a line of its own. */
  note(message: string, isError: boolean = false): void {
    const { note, error } = this.context.theme;
    this.print((isError ? error : note)(`*** ${printable(message)}`));
  }

  /** Adds a whole line, which is safe and painted already. */
  print(text: string): void {
    this.#lineIsOpen = false;
    this.scrollback.add({ text });
    this.context.changed();
  }

  /** Adds safe, painted text, which may have newlines and tabs and may stop within a line. */
  protected append(text: string): void {
    for (const [piece] of text.matchAll(/[\n\t]|[^\n\t]+/g)) {
      const last = this.scrollback.lines.at(-1)?.text ?? "";
      const goesOn = this.#lineIsOpen && last.length < MAX_LINE_LENGTH;
      if (!goesOn) this.scrollback.add({ text: "" });
      this.#lineIsOpen = piece !== "\n";
      if (piece === "\t") {
        this.scrollback.extend(" ".repeat(TAB_STOP - (goesOn ? visibleWidth(last) : 0) % TAB_STOP));
      } else if (piece !== "\n") this.scrollback.extend(piece);
    }
    this.context.changed();
  }

  protected echo(line: string): void {
    this.scroll(Infinity);
    this.append(`${this.context.theme.sent(caretNotation(line))}\n`);
  }

  protected record(text: string): void {
    try {
      this.capture.write(text);
    } catch (error) {
      this.note(messageOf(error), true);
    }
  }

  /** Waits while the scrollback is full, which happens only while it is scrolled back. */
  protected waitForRoom(): Promise<void> {
    return this.#scrolled.until(() => !this.scrollback.isFull);
  }
}
