import { ByteQueue } from "../../base/byte_queue.ts";
import { toBytes } from "../../base/bytes.ts";
import { toCr, toCrLf, type Translate, unchanged } from "../../base/line_ends.ts";
import { LineReader } from "../../base/line_reader.ts";
import type { Client } from "../../net/listening/client.ts";
import type { Wire } from "../../net/listening/client_connection.ts";
import { stripTerminalControls } from "./terminal_controls.ts";
import { escapeIac, TelnetOptions } from "./options.ts";

const [BACKSPACE, LF, CR, SPACE, DEL] = [0x08, 0x0a, 0x0d, 0x20, 0x7f];

/**
 * A client that logs in: by telnet on TCP, as a terminal that needs an echo on a line, or as a
 * program whose bytes are left alone.
 */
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

  /** All that the client sends after its last answer. */
  get input(): AsyncIterable<Uint8Array> {
    return this.#rest();
  }

  say(text: string): void {
    this.#client.send(this.encode(toBytes(text)));
  }

  /** A line for people, which would only confuse a program. */
  hint(text: string): void {
    if (!this.isRaw) this.say(`${text}\r`);
  }

  /** Gives nothing if the client leaves first. */
  async ask(
    question: string,
    { hidden = false }: { hidden?: boolean } = {},
  ): Promise<string | undefined> {
    this.#options?.hideTyping(hidden);
    this.#hidden = hidden;
    // Winlink programs read each prompt as a line, in this very form.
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
