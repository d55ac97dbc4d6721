import { parseKey, StdinBuffer, type Terminal } from "@earendil-works/pi-tui";
import { toBytes } from "../../lib/base/bytes.ts";
import { onSignal } from "../../lib/platform/signals.ts";
import { ignoreClosedTerminal } from "../common/interrupt.ts";
import { liveOutput } from "../common/live_output.ts";
import { standardInput } from "../terminal/input.ts";
import { terminalSize } from "../terminal/screen.ts";

const BRACKETED_PASTE_ON = "\x1b[?2004h";
const BRACKETED_PASTE_OFF = "\x1b[?2004l";
/** How long to wait for the rest of an escape sequence before taking it as the Esc key. */
const ESCAPE_TIMEOUT_MS = 50;

/** What tmux, screen and the Linux console send, and pi-tui does not name. */
const MORE_KEYS = new Map([["\x1b[1~", "home"], ["\x1b[4~", "end"]]);

/** As `f1`, `alt+m` or `pageUp`, from what the terminal sends for one key. */
export function keyName(sent: string): string {
  // pi-tui would take some of these for arrows, as Emacs does.
  if (sent[0] === "\x1b" && /^[a-z]$/.test(sent.slice(1))) return `alt+${sent[1]}`;
  return MORE_KEYS.get(sent) ?? parseKey(sent) ?? (/^[A-Z]$/.test(sent) ? sent.toLowerCase() : "");
}

export interface DeviceEvents {
  paste(text: string): void;
  /** Something else may have drawn on the screen. */
  resumed(): void;
  /** The terminal has gone. */
  ended(): void;
}

/**
 * The terminal, for pi-tui. Its own driver would block the process, and with it the
 * station, whenever the terminal stopped taking output.
 */
export class Device implements Terminal {
  readonly kittyProtocolActive = false;
  readonly #events: DeviceEvents;
  readonly #keys = new StdinBuffer({ escapeTimeout: ESCAPE_TIMEOUT_MS });
  readonly #stopped = new AbortController();

  constructor(events: DeviceEvents) {
    this.#events = events;
  }

  get columns(): number {
    return terminalSize("columns");
  }

  get rows(): number {
    return terminalSize("rows");
  }

  start(onInput: (data: string) => void, onResize: () => void): void {
    Deno.stdin.setRaw(true);
    this.write(BRACKETED_PASTE_ON);
    // pi-tui delivers a surrogate pair as two keys.
    let half = "";
    this.#keys.on("data", (data) => {
      const key = half + data;
      half = /[\ud800-\udbff]$/.test(key) ? key : "";
      if (half === "") onInput(key);
    });
    this.#keys.on("paste", (text) => this.#events.paste(text));
    onSignal("SIGWINCH", onResize, this.#stopped.signal);
    onSignal("SIGCONT", () => {
      ignoreClosedTerminal(() => [false, true].forEach((raw) => Deno.stdin.setRaw(raw)));
      this.#events.resumed();
    }, this.#stopped.signal);
    this.#read();
  }

  stop(): void {
    this.#stopped.abort();
    this.#keys.destroy();
    this.write(BRACKETED_PASTE_OFF);
    ignoreClosedTerminal(() => Deno.stdin.setRaw(false));
  }

  write(data: string): void {
    try {
      liveOutput.writeSync(toBytes(data));
    } catch {
      this.#events.ended();
    }
  }

  /** Waits until the terminal has taken all that was written. */
  drained(): Promise<void> {
    return liveOutput.flush();
  }

  hideCursor(): void {
    this.write("\x1b[?25l");
  }

  showCursor(): void {
    this.write("\x1b[?25h");
  }

  moveBy(lines: number): void {
    if (lines !== 0) this.write(`\x1b[${Math.abs(lines)}${lines < 0 ? "A" : "B"}`);
  }

  clearLine(): void {
    this.write("\x1b[K");
  }

  clearFromCursor(): void {
    this.write("\x1b[J");
  }

  clearScreen(): void {
    this.write("\x1b[2J\x1b[H");
  }

  // The console uses no title, progress bar or keyboard protocol that these would serve.
  setTitle(): void {}
  setProgress(): void {}
  setProgramStatus(): void {}
  async drainInput(): Promise<void> {}

  async #read(): Promise<void> {
    const [input, decoder] = [standardInput(), new TextDecoder()];
    // Only a failure to read means that the terminal has gone.
    for (let next; (next = await input.next().catch(() => undefined)) && !next.done;) {
      if (this.#stopped.signal.aborted) return;
      const text = decoder.decode(next.value, { stream: true });
      if (text !== "") this.#keys.process(text);
    }
    this.#events.ended();
  }
}
