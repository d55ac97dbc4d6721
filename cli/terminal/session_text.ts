import { type Charset, type CharsetName, createCharset } from "./charsets.ts";
import { TextFilter } from "./text_filter.ts";

/** Converts one connection's text from and for the air, and gives both directions to a log. */
export class SessionText {
  readonly #record: (text: string) => void;
  readonly #logFilter = new TextFilter({ colour: false });
  #charset: Charset;
  #sentCr = false;

  constructor(charset: CharsetName, record: (text: string) => void) {
    this.#charset = createCharset(charset);
    this.#record = record;
  }

  set charset(name: CharsetName) {
    if (name !== this.#charset.name) this.#charset = createCharset(name);
  }

  /** The text, not yet safe to show, of the next bytes. Without any, it gives what is left. */
  decode(bytes?: Uint8Array): string {
    const text = this.#charset.decode(bytes);
    this.#record(this.#logFilter.push(text));
    return text;
  }

  /** The bytes of the next text, with CR for each line end. */
  encode(text: string): Uint8Array {
    // A CRLF may be split between two reads.
    const lines = (this.#sentCr ? text.replace(/^\n/, "") : text).replace(/\r?\n/g, "\r");
    this.#sentCr = text.endsWith("\r");
    this.#record(lines.replaceAll("\r", "\n"));
    return this.#charset.encode(lines);
  }
}
