import { BACKSPACE, CR, DEL, ESC, LF, SPACE } from "../../base/ascii.ts";
import { ByteQueue } from "../../base/byte_queue.ts";
import { toBytes } from "../../base/bytes.ts";
import { toCr, toCrLf, type Translate, unchanged } from "../../base/line_ends.ts";
import { LineReader } from "../../base/line_reader.ts";
import type { Client } from "../../net/listening/client.ts";
import type { Wire } from "../../net/listening/client_connection.ts";
import { escapeIac, TelnetOptions } from "./options.ts";

/** Bell, backspace, tab, LF and CR. */
const ALLOWED_CONTROLS = [0x07, 0x08, 0x09, 0x0a, 0x0d];

/** A client's terminal: telnet on TCP, local echo and erase on a serial line, or raw bytes. */
export class Terminal implements Wire {
  readonly encode: Translate;
  readonly isRaw: boolean;

  readonly #client: Client;
  readonly #chunks: AsyncIterator<Uint8Array>;
  readonly #decode: Translate;
  readonly #options: TelnetOptions | undefined;
  readonly #unread = new ByteQueue();
  readonly #lines = new LineReader();
  #hidden = false;
  /** How much of the line has been echoed, and so may be erased. */
  #column = 0;

  constructor(client: Client, raw: boolean) {
    this.#client = client;
    this.#chunks = client.chunks();
    this.isRaw = raw;
    const [fromClient, toClient, clean] = [toCr(), toCrLf(), stripTerminalControls()];
    if (raw) {
      this.#decode = this.encode = unchanged;
    } else if (client.origin.host === undefined) {
      this.#decode = (bytes): Uint8Array => this.#echo(fromClient(bytes));
      this.encode = (bytes): Uint8Array => toClient(clean(bytes));
    } else {
      const options = this.#options = new TelnetOptions((bytes) => client.send(bytes));
      this.#decode = (bytes): Uint8Array => fromClient(options.push(bytes));
      this.encode = (bytes): Uint8Array =>
        escapeIac(toClient(options.isBinary ? bytes : clean(bytes)));
    }
  }

  /** What the client sends after the login dialogue. */
  get input(): AsyncIterable<Uint8Array> {
    return this.#rest();
  }

  say(text: string): void {
    this.#client.send(this.encode(toBytes(text)));
  }

  /** Sends a line of help, except to a raw client, which is a program. */
  hint(text: string): void {
    if (!this.isRaw) this.say(`${text}\r`);
  }

  /** Prompts for a line. Returns undefined if the client leaves first. */
  async ask(
    question: string,
    { hidden = false }: { hidden?: boolean } = {},
  ): Promise<string | undefined> {
    this.#options?.hideTyping(hidden);
    this.#hidden = hidden;
    // Winlink programs expect each prompt as a line, in exactly this form.
    this.say(this.isRaw ? `${question} :\r` : `${question}: `);
    let line: string | undefined;
    while ((line = this.#lines.next(this.#unread)) === undefined) {
      const { done, value } = await this.#chunks.next();
      if (done) return undefined;
      this.#unread.push(this.#decode(value));
    }
    this.#options?.hideTyping(false);
    this.#hidden = false;
    if (hidden && this.#options) this.say("\r");
    return line;
  }

  async *#rest(): AsyncGenerator<Uint8Array> {
    yield this.#unread.take();
    for (let next; !(next = await this.#chunks.next()).done;) yield this.#decode(next.value);
  }

  #echo(bytes: Uint8Array): Uint8Array {
    const shown = [...bytes].flatMap((byte) => {
      if (byte === CR) return (this.#column = 0, [CR, LF]);
      if (byte === BACKSPACE || byte === DEL) {
        return this.#column === 0 ? [] : (this.#column--, [BACKSPACE, SPACE, BACKSPACE]);
      }
      return this.#hidden || byte < SPACE ? [] : (this.#column++, [byte]);
    });
    this.#client.send(Uint8Array.from(shown));
    return bytes;
  }
}

// deno-lint-ignore no-control-regex -- these are a terminal's own codes
const UNFINISHED = /^(\x1b(\[[\d;]{0,32})?|\xc2)$/;
// deno-lint-ignore no-control-regex -- as above
const COLOUR = /^\x1b\[[\d;]*m$/;
/** The controls from U+0080 to U+009F, in UTF-8. */
const C1_CONTROL = /^\xc2[\x80-\x9f]$/;

/** Keeps text and colours, and strips other codes by which a station could control the terminal. */
function stripTerminalControls(): Translate {
  let held = "";
  const take = (byte: number): number[] => {
    if (held === "" && byte >= 0x20 && byte < DEL) return [byte];
    const text = held + String.fromCharCode(byte);
    const codes = (part: string): number[] => [...part].map((each) => each.charCodeAt(0));
    const isDropped = byte === DEL || byte < 0x20 && !ALLOWED_CONTROLS.includes(byte);
    // Dropping a byte must not join the two halves of a C1 control.
    if (held === "\xc2" && (isDropped || byte === 0xc2)) return (held = "", take(byte));
    held = UNFINISHED.test(text) ? text : "";
    if (held !== "" || C1_CONTROL.test(text)) return [];
    if (COLOUR.test(text)) return codes(text);
    // The held bytes were not a colour code. This byte may start a new one.
    if (text.length > 1) {
      return [...codes(text.slice(0, -1)).filter((b) => b !== ESC), ...take(byte)];
    }
    return isDropped ? [] : [byte];
  };
  return (bytes) => Uint8Array.from([...bytes].flatMap(take));
}
