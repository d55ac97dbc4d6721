import type { Packet } from "../../ax25/packet.ts";
import { wireBytes } from "../../analysis/capture/wire.ts";
import { ByteWriter } from "../../base/byte_writer.ts";
import { writePrintable } from "../../base/printable.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import type { Matcher } from "../../ax25/frame/matchers.ts";
import { KissCommand } from "../../ax25/framing/kiss.ts";
import { isBinary } from "../../analysis/text/binary.ts";
import { jsonWriter } from "../../analysis/text/json.ts";
import { Layers } from "../../analysis/text/layers.ts";
import { passes } from "../../analysis/text/passes.ts";

export const MAX_FRAMES = 2000;
/** The length of all records together, which binds where frames are long. */
const MAX_TEXT = 4 * 1024 * 1024;

export interface LoggedFrame {
  readonly id: number;
  readonly packet: Packet;
  /** Its record, on one line. */
  readonly json: string;
}

/** The latest frames, numbered from 1. Readers keep a number, so none needs a queue of its own. */
export class FrameLog {
  /** The numbers of the oldest frame that is kept, and of the latest. */
  first = 1;
  last = 0;
  readonly #ring: (LoggedFrame | undefined)[] = new Array(MAX_FRAMES);
  readonly #out = new ByteWriter();
  readonly #writer = jsonWriter();
  readonly #layers = new Layers();
  #text = 0;

  add(packet: Packet): void {
    if (packet.frame instanceof KissCommand) return;
    const json = this.#record(packet, this.last + 1);
    this.#text += json.length;
    while (this.last + 1 - this.first >= MAX_FRAMES || this.#text > MAX_TEXT) {
      this.#text -= this.get(this.first)?.json.length ?? 0;
      this.#ring[this.first++ % MAX_FRAMES] = undefined;
    }
    const id = ++this.last;
    this.#ring[id % MAX_FRAMES] = { id, packet, json };
  }

  get(id: number): LoggedFrame | undefined {
    return id >= this.first && id <= this.last ? this.#ring[id % MAX_FRAMES] : undefined;
  }

  /** The last `count` frames that pass a filter, the oldest first. */
  latest(count: number, filter: Matcher | undefined): LoggedFrame[] {
    const found = [];
    for (let id = this.last; id >= this.first && found.length < count; id--) {
      const frame = this.get(id);
      if (frame && passes(filter, frame.packet)) found.push(frame);
    }
    return found.reverse();
  }

  /** It is made at once, since what a frame means can depend on those before it. */
  #record(packet: Packet, id: number): string {
    const out = this.#out;
    const summary = packet.frame instanceof Frame ? this.#summary(packet.frame) : "";
    this.#writer.write(out, packet);
    out.length -= "}\n".length;
    out.labelled(',"id":', id);
    if (summary) out.text(`,"summary":${JSON.stringify(summary)}`);
    const wire = wireBytes(packet);
    if (wire) {
      out.text(',"wire":"');
      out.hex(wire);
      out.text('"');
    }
    out.text("}");
    return out.takeText();
  }

  #summary(frame: Frame): string {
    const layer = this.#layers.of(frame);
    const value = layer?.decode(frame);
    if (layer && value) layer.describe(this.#out, value, frame);
    else if (isBinary(frame.info)) this.#out.text(`${frame.info.length} bytes of binary data`);
    else writePrintable(this.#out, frame.info);
    return this.#out.takeText();
  }
}
