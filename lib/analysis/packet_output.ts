import type { Packet } from "../ax25/packet.ts";
import type { Writer } from "./capture/writer.ts";
import { ByteWriter } from "../base/byte_writer.ts";
import type { Clock } from "../base/clock.ts";
import { fileError } from "../base/errors.ts";
import type { Radio } from "../ax25/link/air_queue.ts";

const FLUSH_BYTES = 65_536;

/** A file or standard output. */
export type Sink = Pick<Deno.FsFile, "writeSync">;

/**
 * Packets on their way to a file or standard output. Writing blocks, so that a slow reader holds
 * the input back and nothing piles up in memory.
 */
export class PacketOutput {
  /** Whether the reader has gone, as `head` does. That is not an error. */
  closed = false;

  readonly #writer: Writer;
  readonly #sink: Sink;
  readonly #name: string;
  readonly #out = new ByteWriter();

  constructor(writer: Writer, sink: Sink, name: string) {
    this.#writer = writer;
    this.#sink = sink;
    this.#name = name;
    writer.start?.(this.#out);
  }

  /** Called when packets come from ports, with their clock unless they are a replay. */
  runLive?(clock: Clock | undefined): void;

  /** @param _radio What a port's settings say of its radio, for an output that calculates airtime. */
  add(packet: Packet, _radio?: Radio): void {
    this.#writer.write(this.#out, packet);
  }

  /** Tells the format of a packet that a filter keeps out. */
  skip(packet: Packet): void {
    this.#writer.skip?.(packet);
  }

  /** Completes the output. Nothing may be added afterwards. */
  end(): void {
    this.#out.text(this.#writer.ending ?? "");
    this.flush();
  }

  /** Flushes only a full buffer, to save system calls when the input is a plain file. */
  flushIfFull(): void {
    if (this.#out.length >= FLUSH_BYTES) this.flush();
  }

  flush(): void {
    for (let rest = this.#out.take(); rest.length > 0 && !this.closed;) {
      try {
        rest = rest.subarray(this.#sink.writeSync(rest));
      } catch (error) {
        if (error instanceof Deno.errors.BrokenPipe) this.closed = true;
        else throw fileError("write", this.#name, error);
      }
    }
  }
}
