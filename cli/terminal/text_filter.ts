import { isPrintable } from "../../lib/base/printable.ts";
import { Colours } from "./colours.ts";

const ESC = "\x1b";
const BEL = "\x07";
/** A sequence that runs on for longer is given up, so that it cannot swallow a whole session. */
const LONGEST_SEQUENCE = 256;

// What follows ESC in a sequence that is not complete yet (ECMA-48 sections 5.3 to 5.6).
const UNFINISHED = /^(\[[ -?]*|[\]PX^_][^]*|[ -/]+)$/;
const SGR = /^\[([\d;]*)m$/;

/**
 * Makes text from the air safe to show, however it is cut into pieces. CR, LF and CRLF become a
 * newline. Other controls but tab are dropped, and so is every escape sequence but colour.
 */
export class TextFilter {
  readonly #colours: Colours | undefined;
  /** What has followed the ESC of the sequence being read. */
  #sequence: string | undefined;
  #afterCr = false;

  constructor({ colour }: { colour: boolean }) {
    this.#colours = colour ? new Colours() : undefined;
  }

  push(text: string): string {
    let painted = "";
    let run = "";
    const endRun = (): void => {
      painted += this.#colours?.paint(run) ?? run;
      run = "";
    };
    for (const character of text) {
      if (character === ESC) {
        endRun();
        this.#sequence = "";
      } else if (character === "\r" || character === "\n") {
        if (character === "\r" || !this.#afterCr) run += "\n";
        this.#sequence = undefined;
      } else if (this.#sequence !== undefined) {
        this.#sequence = character === BEL ? undefined : this.#extend(this.#sequence + character);
      } else if (character === "\t" || isPrintable(character.codePointAt(0) ?? 0)) {
        run += character;
      }
      this.#afterCr = character === "\r";
    }
    endRun();
    return painted;
  }

  /** Gives the sequence back if there is more of it to come. */
  #extend(sequence: string): string | undefined {
    const colours = SGR.exec(sequence);
    if (colours) this.#colours?.select(colours[1]);
    return UNFINISHED.test(sequence) && sequence.length < LONGEST_SEQUENCE ? sequence : undefined;
  }
}
