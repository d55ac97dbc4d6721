import { Buffer } from "node:buffer";
import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { until } from "./until.ts";

const HEADER_LENGTH = 36;
const AT = { kind: 4, pid: 6, from: 8, to: 18, length: 28 };
/** Dire Wolf would send a longer write as segments. */
const LONGEST_WRITE = 256;

/** The link ended while something else was awaited. */
export class LinkEnded extends Error {}

/** Drives an AGW engine's own AX.25 stack, as one station with one link. */
export class AgwClient implements Disposable {
  readonly #socket: Socket;
  readonly #call: string;
  #remote = "";
  #unparsed = Buffer.alloc(0);
  #unread = Buffer.alloc(0);
  #registered = false;
  #ending: string | undefined;
  #outstanding: number | undefined;

  static async register(port: number, call: string) {
    const socket = connect({ host: "127.0.0.1", port, noDelay: true });
    await once(socket, "connect");
    const client = new AgwClient(socket, call);
    client.#send("X");
    await client.#until(() => client.#registered, "registration");
    return client;
  }

  private constructor(socket: Socket, call: string) {
    this.#socket = socket;
    this.#call = call;
    socket.on("data", (chunk: Buffer) => this.#parse(chunk));
    socket.on("error", (error) => this.#ending ??= error.message);
  }

  /** Calls a station, and waits until the link is up. */
  connect(dest: string, seconds?: number) {
    this.#send("C", undefined, dest);
    return this.connected(seconds);
  }

  /** Waits for a link, whichever side calls. */
  connected(seconds?: number) {
    return this.#until(() => this.#remote, "a link", seconds);
  }

  write(data: Uint8Array, piece = LONGEST_WRITE) {
    for (let at = 0; at < data.length; at += piece) this.#send("D", data.subarray(at, at + piece));
  }

  /** The next `count` bytes from the link. */
  async read(count: number, seconds?: number) {
    await this.#until(() => this.#unread.length >= count, `${count} bytes`, seconds);
    const data = new Uint8Array(this.#unread.subarray(0, count));
    this.#unread = this.#unread.subarray(count);
    return data;
  }

  /** Waits until all that was written is acknowledged. Hanging up sooner would discard it. */
  flush(seconds?: number) {
    const asked = async () => {
      this.#outstanding = undefined;
      this.#send("Y");
      await this.#until(() => this.#outstanding !== undefined, "the count of frames");
      return this.#outstanding === 0;
    };
    return until(asked, "acknowledgement", seconds);
  }

  disconnect() {
    this.#send("d");
  }

  /** Waits for the link to end, and gives the engine's notice. */
  async ended(seconds?: number) {
    await until(() => this.#ending, "the end of the link", seconds);
    return this.#ending ?? "";
  }

  async #until(condition: () => unknown, what: string, seconds?: number) {
    await until(() => condition() || this.#ending, `${what} at ${this.#call}`, seconds);
    if (!condition()) throw new LinkEnded(`${this.#call} awaited ${what}: ${this.#ending}`);
  }

  #send(kind: string, data: Uint8Array = new Uint8Array(), to = this.#remote) {
    const header = Buffer.alloc(HEADER_LENGTH);
    header.write(kind, AT.kind);
    header[AT.pid] = 0xf0;
    header.write(this.#call, AT.from);
    header.write(to, AT.to);
    header.writeUInt32LE(data.length, AT.length);
    this.#socket.write(Buffer.concat([header, data]));
  }

  #parse(chunk: Buffer) {
    let bytes = Buffer.concat([this.#unparsed, chunk]);
    while (bytes.length >= HEADER_LENGTH) {
      const end = HEADER_LENGTH + bytes.readUInt32LE(AT.length);
      if (bytes.length < end) break;
      const [from] = bytes.toString("latin1", AT.from, AT.to).split("\0");
      this.#receive(String.fromCharCode(bytes[AT.kind]), from, bytes.subarray(HEADER_LENGTH, end));
      bytes = bytes.subarray(end);
    }
    this.#unparsed = bytes;
  }

  #receive(kind: string, from: string, data: Buffer) {
    if (kind === "X") this.#registered = data[0] === 1;
    else if (kind === "C") this.#remote = from;
    else if (kind === "D") this.#unread = Buffer.concat([this.#unread, data]);
    else if (kind === "Y") this.#outstanding = data.readUInt32LE();
    else if (kind === "d") this.#ending = data.toString("latin1").split("\r")[0];
  }

  [Symbol.dispose]() {
    this.#ending ??= "the client was closed";
    this.#socket.destroy();
  }
}
