import { ByteWriter } from "../../base/byte_writer.ts";
import { MAX_FRAME_LENGTH } from "../frame/frame.ts";
import type { Deframer, FrameSink, Framing } from "./framing.ts";

const STX = 0x02;
const ETX = 0x03;
const DLE = 0x10;

function sumOf(frame: Uint8Array): number {
  return frame.reduce((sum, byte) => sum + byte, 0) & 0xff;
}

function encode(frame: Uint8Array): Uint8Array {
  const out = new ByteWriter(2 * frame.length + 3);
  out.byte(STX);
  for (const byte of frame) {
    if (byte === STX || byte === ETX || byte === DLE) out.byte(DLE);
    out.byte(byte);
  }
  out.byte(ETX);
  out.byte(sumOf(frame));
  return out.take();
}

class NrsDeframer implements Deframer {
  readonly #sink: FrameSink;
  /** One byte past the longest frame is kept, to show that it is too long. */
  readonly #frame = new ByteWriter();
  #state: "between" | "inside" | "escaped" | "sum" = "between";

  constructor(sink: FrameSink) {
    this.#sink = sink;
  }

  push(chunk: Uint8Array): void {
    for (const byte of chunk) {
      if (this.#state === "sum") this.#finish(byte);
      else if (this.#state === "escaped") this.#keep(byte);
      else if (byte === STX) this.#restart();
      else if (this.#state === "between") continue;
      else if (byte === DLE) this.#state = "escaped";
      else if (byte === ETX) this.#state = "sum";
      else this.#keep(byte);
    }
  }

  end(): void {
    if (this.#frame.length > 0) this.#sink.damaged(this.#frame.take().slice(), "malformed");
  }

  #restart(): void {
    this.end();
    this.#state = "inside";
  }

  #keep(byte: number): void {
    if (this.#frame.length <= MAX_FRAME_LENGTH) this.#frame.byte(byte);
    this.#state = "inside";
  }

  #finish(sum: number): void {
    const frame = this.#frame.take().slice();
    this.#state = "between";
    if (frame.length > MAX_FRAME_LENGTH) this.#sink.damaged(frame, "oversize");
    else if (sumOf(frame) !== sum) this.#sink.damaged(frame, "checksum");
    else if (frame.length > 0) this.#sink.frame(frame);
  }
}

/** What NET/ROM nodes speak to each other on a serial line. */
export const nrsFraming: Framing = {
  delimits: true,
  keepAlive: Uint8Array.of(0),
  encode,
  deframer: (sink) => new NrsDeframer(sink),
};
