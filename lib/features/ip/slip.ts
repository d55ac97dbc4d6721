import { concat } from "../../base/bytes.ts";
import { encodeKiss, FEND } from "../../ax25/framing/kiss.ts";
import { KissDeframer } from "../../ax25/framing/kiss_deframer.ts";
import type { InterfaceContext } from "../../ports/common/interface.ts";
import type { Interface } from "../../ports/interface.ts";
import type { OpenTransport, Transport } from "../../net/transport.ts";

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
      frame: (first, rest): void => void found.push(concat([Uint8Array.of(first), rest])),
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
    await this.#transport?.write(encodeKiss(datagram[0], datagram.subarray(1)));
  }

  async close(): Promise<void> {
    const transport = this.#transport;
    this.#transport = undefined;
    await transport?.close();
  }
}
