import { Buffer } from "node:buffer";
import { until } from "./until.ts";

/** A TCP connection whose input is gathered as it comes. */
export class Socket implements Disposable {
  readonly #socket: Deno.Conn;
  readonly #chunks: Uint8Array[] = [];
  length = 0;
  /** Resolves when either end has hung up. */
  readonly ended: Promise<void>;

  constructor(socket: Deno.Conn) {
    this.#socket = socket;
    this.ended = this.#gather();
  }

  /** Connects to the port of an address such as `127.0.0.1:8001`, on loopback. */
  static async to(address: string) {
    return new Socket(await dial(address));
  }

  get hex() {
    return Buffer.concat(this.#chunks).toString("hex");
  }

  get text() {
    return Buffer.concat(this.#chunks).toString();
  }

  async write(data: string | Uint8Array) {
    const bytes = typeof data === "string" ? new TextEncoder().encode(data) : data;
    for (let at = 0; at < bytes.length;) at += await this.#socket.write(bytes.subarray(at));
  }

  writeHex(hex: string) {
    return this.write(Uint8Array.fromHex(hex));
  }

  /** Waits until all that has come is exactly this. */
  gets(hex: string) {
    return until(() => this.hex === hex, () => `${hex} and not ${this.hex}`);
  }

  [Symbol.dispose]() {
    this.#socket[Symbol.dispose]();
  }

  async #gather() {
    const buffer = new Uint8Array(65536);
    for (let count; (count = await this.#socket.read(buffer).catch(() => null)) !== null;) {
      this.#chunks.push(buffer.slice(0, count));
      this.length += count;
    }
  }
}

export function dial(address: string) {
  return Deno.connect({ hostname: "127.0.0.1", port: Number(address.split(":").at(-1)) });
}
