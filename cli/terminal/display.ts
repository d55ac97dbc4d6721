import { toBytes } from "../../lib/base/bytes.ts";
import { systemClock } from "../../lib/base/clock.ts";
import { codeOf, fileError } from "../../lib/base/errors.ts";
import { printable } from "../../lib/base/printable.ts";
import { sleep } from "../../lib/base/wait.ts";
import { ignoreClosedTerminal } from "../common/interrupt.ts";
import { FULL_PIPE_PAUSE_MS } from "../common/live_output.ts";
import { say } from "../common/messages.ts";
import { Screen, terminalSize } from "./screen.ts";
import { TextFilter } from "./text_filter.ts";

type Stream = typeof Deno.stdout;

function screenOn(stream: Stream): Screen | undefined {
  if (!stream.isTerminal() || Deno.env.get("TERM") === "dumb") return undefined;
  return new Screen({
    write(text: string): void {
      ignoreClosedTerminal(() => {
        for (let left = toBytes(text); left.length > 0;) {
          left = left.subarray(stream.writeSync(left));
        }
      });
    },
    width: (): number => terminalSize("columns"),
  });
}

/** Shares standard output and standard error between a session's text, our notes and progress. */
export class Display {
  /** Whether the reader of standard output has closed it, as `head` does. That is not an error. */
  closed = false;
  /** Present when the session is drawn on a terminal, where lines can be edited. */
  readonly screen: Screen | undefined;
  /** Whether arriving bytes go out unchanged. To a terminal they never do. */
  readonly exact: boolean;
  /** Where progress goes. */
  readonly #statusScreen: Screen | undefined;
  readonly #filter: TextFilter;

  constructor({ raw }: { raw: boolean }) {
    const typed = Deno.stdin.isTerminal();
    const shown = Deno.stdout.isTerminal();
    this.exact = raw && !shown;
    // Unless we edit the lines, the terminal echoes them, and drawing would erase that echo.
    this.screen = raw && typed ? undefined : screenOn(Deno.stdout);
    this.#statusScreen = shown ? this.screen : raw || !typed ? screenOn(Deno.stderr) : undefined;
    this.#filter = new TextFilter({ colour: shown && !Deno.noColor });
  }

  /** Shows text from the air. It waits for a slow reader, which makes the other end pause. */
  async showText(text: string): Promise<void> {
    const safe = this.#filter.push(text);
    if (this.screen) this.screen.append(safe);
    else await this.showBytes(toBytes(safe));
  }

  async showBytes(bytes: Uint8Array): Promise<void> {
    while (bytes.length > 0 && !this.closed) {
      try {
        bytes = bytes.subarray(await Deno.stdout.write(bytes));
      } catch (error) {
        if (codeOf(error) === "EPIPE") this.closed = true;
        else if (codeOf(error) === "EAGAIN") await sleep(systemClock, FULL_PIPE_PAUSE_MS);
        else throw fileError("write", "standard output", error);
      }
    }
  }

  /** Shows a message from ax on a line of its own. */
  note(message: string): void {
    const screen = Deno.stderr.isTerminal() ? this.#statusScreen : undefined;
    if (!screen) return say(message);
    screen.endLine();
    screen.append(`ax: ${printable(message)}\n`);
  }

  progress(row: string): void {
    this.#statusScreen?.setStatus(row);
  }

  /** Leaves the terminal at the start of an empty line. */
  finish(): void {
    this.progress("");
    this.screen?.setInput("", "");
    this.screen?.endLine();
  }
}
