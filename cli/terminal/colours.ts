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
export class Colours {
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
