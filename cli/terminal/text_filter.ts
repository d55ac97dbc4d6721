import { isPrintable } from "../../lib/base/printable.ts";

const ESC = "\x1b";
const BEL = "\x07";
/** A sequence that runs on for longer is given up, so that it cannot swallow a whole session. */
const MAX_SEQUENCE_LENGTH = 256;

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
    return UNFINISHED.test(sequence) && sequence.length < MAX_SEQUENCE_LENGTH
      ? sequence
      : undefined;
  }
}

/** The SGR codes that are let through, by what they set. Blinking and concealing are not. */
const ATTRIBUTES: Readonly<Record<string, RegExp>> = {
  weight: /^(1|22)$/,
  underline: /^(4|24)$/,
  reverse: /^(7|27)$/,
  foreground: /^(3[0-79]|9[0-7]|38;.*)$/,
  background: /^(4[0-79]|10[0-7]|48;.*)$/,
};
/** One code, or an extended colour with its arguments. */
const CODE = /[345]8;5;\d+|[345]8;2;\d+;\d+;\d+|\d+/g;

/** The colours that the other end has asked for. They are kept here, not left on the terminal. */
class Colours {
  readonly #current = new Map<string, string>();

  /** Takes the parameters of an SGR sequence, such as `1;31`. */
  select(parameters: string): void {
    const numbers = parameters.split(";").map(Number).join(";");
    for (const [code] of numbers.matchAll(CODE)) {
      if (code === "0") this.#current.clear();
      for (const [attribute, codes] of Object.entries(ATTRIBUTES)) {
        if (codes.test(code)) this.#current.set(attribute, code);
      }
    }
  }

  /** The text in the current colours, followed by a return to the terminal's own. */
  paint(text: string): string {
    if (this.#current.size === 0) return text;
    const codes = [...this.#current.values()].join(";");
    return text.replace(/[^\n]+/g, (run) => `\x1b[${codes}m${run}\x1b[0m`);
  }
}
