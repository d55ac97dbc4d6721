import { wireBytes } from "../../../analysis/capture/wire.ts";
import { isBinary } from "../../../analysis/text/binary.ts";
import { jsonWriter } from "../../../analysis/text/json.ts";
import { Layers } from "../../../analysis/text/layers/table.ts";
import { type Packet, passesFilter } from "../../../ax25/packet.ts";
import { Frame } from "../../../ax25/frame/frame.ts";
import type { Matcher } from "../../../ax25/frame/matchers.ts";
import { KissCommand } from "../../../ax25/framing/kiss.ts";
import { ByteWriter } from "../../../base/byte_writer.ts";
import type { Clock } from "../../../base/clock.ts";
import { writePrintable } from "../../../base/printable.ts";
import { sleep } from "../../../base/wait.ts";

export const MAX_FRAMES = 2000;
/** Caps all records together, since `MAX_FRAMES` long frames would take too much memory. */
const MAX_JSON_LENGTH = 4 * 1024 * 1024;
/** Frames are gathered for this long, so that a busy channel costs few writes. */
const EVENT_BATCH_MS = 100;
/** An idle stream gets a comment this often, so that a dead connection is noticed. */
const KEEP_ALIVE_MS = 15_000;
const EVENT_BATCH_LENGTH = 64 * 1024;

interface LoggedFrame {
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
  readonly #frames = new Map<number, LoggedFrame>();
  readonly #out = new ByteWriter();
  readonly #writer = jsonWriter();
  readonly #layers = new Layers();
  #jsonLength = 0;

  add(packet: Packet): void {
    if (packet.frame instanceof KissCommand) return;
    const id = ++this.last;
    const json = this.#record(packet, id);
    this.#frames.set(id, { id, packet, json });
    this.#jsonLength += json.length;
    while (this.#frames.size > MAX_FRAMES || this.#jsonLength > MAX_JSON_LENGTH) {
      this.#jsonLength -= this.get(this.first)?.json.length ?? 0;
      this.#frames.delete(this.first++);
    }
  }

  get(id: number): LoggedFrame | undefined {
    return this.#frames.get(id);
  }

  /** The last `count` frames that pass a filter, the oldest first. */
  latest(count: number, filter: Matcher | undefined): LoggedFrame[] {
    const found = [];
    for (let id = this.last; id >= this.first && found.length < count; id--) {
      const frame = this.get(id);
      if (frame && passesFilter(filter, frame.packet)) found.push(frame);
    }
    return found.reverse();
  }

  /** A frame's JSON is made on arrival, since decoding it can depend on earlier frames. */
  #record(packet: Packet, id: number): string {
    const out = this.#out;
    const summary = packet.frame instanceof Frame ? this.#summary(packet.frame) : "";
    this.#writer.write(out, packet);
    out.length -= "}\n".length;
    out.labelled(',"id":', id);
    if (summary) out.text(`,"summary":${JSON.stringify(summary)}`);
    const wire = wireBytes(packet);
    if (wire) out.text(`,"wire":"${wire.toHex()}"`);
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

/** Server-sent events for the frames from number `next` on. A reader that lags is told of a gap. */
export async function* frameEvents(
  log: FrameLog,
  { next, filter }: { next: number; filter: Matcher | undefined },
  clock: Clock,
  signal: AbortSignal,
): AsyncGenerator<string> {
  for (let sentAt = -Infinity; !signal.aborted;) {
    let text = "";
    if (next < log.first) {
      text = `event: gap\ndata: {"missed":${log.first - next}}\n\n`;
      next = log.first;
    }
    for (; next <= log.last && text.length < EVENT_BATCH_LENGTH; next++) {
      const frame = log.get(next);
      if (!frame || !passesFilter(filter, frame.packet)) continue;
      text += `event: frame\nid: ${next}\ndata: ${frame.json}\n\n`;
    }
    const hasCaughtUp = next > log.last;
    if (text || clock.now() >= sentAt + KEEP_ALIVE_MS) {
      sentAt = clock.now();
      yield text || ":\n\n";
    }
    if (hasCaughtUp) await sleep(clock, EVENT_BATCH_MS, signal).catch(() => {});
  }
}
