import { ByteWriter } from "../../core/byte_writer.ts";
import { FEND, writeKiss } from "../../framing/kiss.ts";
import { KissDeframer } from "../../framing/kiss_deframer.ts";
import type { Interface, InterfaceContext } from "../interface.ts";
import type { OpenTransport, Transport } from "../transport.ts";

/**
 * A line whose frames are IP datagrams (RFC 1055). KISS took its escapes from SLIP, so a datagram
 * is framed as if its first byte were a KISS type.
 */
export class SlipLine implements Interface {
  readonly #openTransport: OpenTransport;
  #transport: Transport | undefined;

  constructor(openTransport: OpenTransport) {
    this.#openTransport = openTransport;
  }

  async open(context: InterfaceContext): Promise<void> {
    this.#transport = await this.#openTransport(context);
  }

  async *receive(): AsyncGenerator<Uint8Array> {
    const found: Uint8Array[] = [];
    const deframer = new KissDeframer({
      frame(first: number, rest: Uint8Array): void {
        const datagram = new Uint8Array(1 + rest.length);
        datagram[0] = first;
        datagram.set(rest, 1);
        found.push(datagram);
      },
      damaged(): void {},
    });
    // A sender need not put a delimiter before its first datagram.
    deframer.push(Uint8Array.of(FEND));
    for (const transport = this.#transport; transport;) {
      deframer.push(await transport.read());
      yield* found.splice(0);
    }
  }

  async send(datagram: Uint8Array): Promise<void> {
    const out = new ByteWriter(0);
    writeKiss(out, datagram[0], datagram.subarray(1));
    await this.#transport?.write(out.take());
  }

  async close(): Promise<void> {
    const transport = this.#transport;
    this.#transport = undefined;
    await transport?.close();
  }
}
