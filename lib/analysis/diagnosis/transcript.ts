import { concat, NO_BYTES } from "../../base/bytes.ts";
import { printable } from "../../base/printable.ts";
import { utf8Text } from "../../base/text_encoding.ts";
import { counted, dateAndTime } from "../../base/format.ts";
import { PID_NAMES, PID_TEXT } from "../../ax25/frame/control.ts";
import { decodePacket } from "../../protocols/netrom/packet.ts";
import { PID_NETROM } from "../../protocols/netrom/fields.ts";
import { isBinary } from "../text/binary.ts";
import { terminalSafeJson } from "../text/json_values.ts";
import type { TraceOptions } from "../text/options.ts";
import type { ConversationEvent } from "./conversations.ts";
import { endingOf } from "./tables.ts";
import { CR, LF } from "../../base/ascii.ts";

const CALL_WIDTH = 9;

/** An event as a line of JSON, with its data as in a frame's record. */
export function eventAsJson(event: ConversationEvent): string {
  if (event.event !== "data") return `${terminalSafeJson(event)}\n`;
  const text = utf8Text(event.info);
  return `${terminalSafeJson({ ...event, info: event.info.toHex(), text })}\n`;
}

/** Conversations as text, in which each line starts with who said it. It never waits for a line. */
export class Transcript {
  readonly #options: TraceOptions;
  /** Who spoke last, whether in the middle of a line, and whether just after a CR. */
  #speaker = "";
  #midLine = false;
  #afterCr = false;
  /** The start of a character that the speaker's next frame should complete. */
  #unfinished = NO_BYTES;
  #connection = 0;

  constructor(options: TraceOptions) {
    this.#options = options;
  }

  /** The text to print for an event. */
  of(event: ConversationEvent): string {
    const pair = `${event.src} > ${event.dest}`;
    const moved = event.connection !== this.#connection;
    this.#connection = event.connection;
    if (event.event === "start") {
      const how = event.partial ? "already connected" : "connected";
      return this.#connectionLine(event, `${pair}: ${how} on port ${printable(event.port)}`);
    }
    if (event.event === "end") {
      return this.#connectionLine(
        event,
        `${pair}: ${event.state === "open" ? "still " : ""}${endingOf(event)}`,
      );
    }
    const heading = moved
      ? this.#connectionLine(event, [event.src, event.dest].sort().join(" and "))
      : "";
    if (event.event === "gap") {
      return heading + this.#noteLine(event, `gap: ${counted(event.frames, "frame")} not heard`);
    }
    const packet = event.pid === PID_NETROM ? decodePacket(event.info) : undefined;
    if (packet && packet.type !== "info") {
      if (packet.type === "info-ack") return heading;
      return heading +
        this.#noteLine(event, `NET/ROM ${packet.type} ${packet.src} > ${packet.dest}`);
    }
    const data = packet?.data ?? event.info;
    const readable = packet || (event.pid ?? PID_TEXT) === PID_TEXT;
    if (readable && !isBinary(data)) return heading + this.#dataLines(event, data);
    const kind = readable ? "binary data" : PID_NAMES.get(event.pid ?? 0) ?? `PID ${event.pid}`;
    return heading + this.#noteLine(event, `${counted(data.length, "byte")} of ${kind}`);
  }

  /** Ends the line that is under way, if one is. */
  endLine(): string {
    const rest = printable(this.#unfinished) + (this.#midLine ? "\n" : "");
    this.#unfinished = NO_BYTES;
    this.#midLine = false;
    this.#speaker = "";
    return rest;
  }

  #dataLines(event: ConversationEvent, data: Uint8Array): string {
    const same = event.src === this.#speaker;
    let text = same ? "" : this.endLine();
    this.#speaker = event.src;
    const bytes = concat([this.#unfinished, data]);
    const end = wholeCharacters(bytes);
    this.#unfinished = bytes.slice(end);
    let start = same && this.#afterCr && bytes[0] === LF ? 1 : 0;
    while (start < bytes.length) {
      let stop = start;
      while (stop < end && bytes[stop] !== CR && bytes[stop] !== LF) stop++;
      if (!this.#midLine) text += this.#margin(event);
      text += printable(bytes.subarray(start, stop)).replaceAll("<0x09>", "\t");
      this.#midLine = stop === end;
      if (this.#midLine) break;
      text += "\n";
      start = stop + (bytes[stop] === CR && bytes[stop + 1] === LF ? 2 : 1);
    }
    this.#afterCr = bytes.at(-1) === CR;
    return text;
  }

  // Text from the air always follows a `|`, so it cannot imitate these two kinds of line.
  #connectionLine(event: ConversationEvent, text: string): string {
    return `${this.endLine()}${this.#time(event)}${
      this.#paint("1", `--- #${event.connection} ${text}`)
    }\n`;
  }

  #noteLine(event: ConversationEvent, text: string): string {
    const line = `${event.src.padEnd(CALL_WIDTH)} [${text}]`;
    return `${this.endLine()}${this.#time(event)}${this.#paint("33", line)}\n`;
  }

  #margin(event: ConversationEvent): string {
    const colour = event.src < event.dest ? "36" : "35";
    return `${this.#time(event)}${this.#paint(colour, `${event.src.padEnd(CALL_WIDTH)} |`)} `;
  }

  #time({ time }: ConversationEvent): string {
    const style = this.#options.time ?? "none";
    return time && style !== "none" ? `${dateAndTime(time, style === "local")} ` : "";
  }

  #paint(code: string, text: string): string {
    return this.#options.colour ? `\x1b[${code}m${text}\x1b[0m` : text;
  }
}

/** The length of the bytes without a UTF-8 character that is cut off at their end. */
function wholeCharacters(bytes: Uint8Array): number {
  for (let back = 1; back <= 3; back++) {
    const byte = bytes[bytes.length - back];
    if ((byte & 0xc0) === 0x80) continue;
    const length = byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : byte >= 0xc2 ? 2 : 1;
    return length > back ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}
