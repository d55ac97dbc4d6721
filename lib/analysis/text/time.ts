import type { ByteWriter } from "../../base/byte_writer.ts";
import { NO_BYTES, toBytes } from "../../base/bytes.ts";

export const TIME_STYLES = ["utc", "local", "none"] as const;

export type TimeStyle = typeof TIME_STYLES[number];

const MINUTE = 60_000;
const HOUR = 3_600_000;
const ZERO = 0x30;

/** Writes times in ISO 8601, to the millisecond, many times faster than `toISOString`. */
export class TimeWriter {
  readonly #local: boolean;
  #hour = NaN;
  /** The start of that hour, as it is written. */
  #template = NO_BYTES;
  #minute = NaN;
  #offset = 0;
  #zone = "Z";

  constructor(style: TimeStyle) {
    this.#local = style === "local";
  }

  write(out: ByteWriter, time: number): void {
    if (this.#local) this.#findZone(time);
    const shown = Math.floor(time) + this.#offset;
    const hour = Math.floor(shown / HOUR);
    if (hour !== this.#hour) {
      this.#hour = hour;
      this.#template = toBytes(new Date(hour * HOUR).toISOString().slice(0, -1) + this.#zone);
    }
    const at = out.length;
    const template = this.#template;
    const buffer = out.reserve(template.length);
    for (let i = 0; i < template.length; i++) buffer[at + i] = template[i];
    out.length += template.length;
    const milliseconds = shown - hour * HOUR | 0;
    const seconds = milliseconds / 1000 | 0;
    writePair(buffer, at + 14, seconds / 60 | 0);
    writePair(buffer, at + 17, seconds % 60);
    writePair(buffer, at + 20, milliseconds % 1000 / 10 | 0);
    buffer[at + 22] = ZERO + milliseconds % 10;
  }

  #findZone(time: number): void {
    const minute = Math.floor(time / MINUTE);
    if (minute === this.#minute) return;
    this.#minute = minute;
    this.#hour = NaN;
    this.#offset = -Math.round(new Date(time).getTimezoneOffset()) * MINUTE;
    const clock = new Date(Math.abs(this.#offset)).toISOString().slice(11, 16);
    this.#zone = (this.#offset < 0 ? "-" : "+") + clock;
  }
}

function writePair(buffer: Uint8Array, at: number, value: number): void {
  buffer[at] = ZERO + (value / 10 | 0);
  buffer[at + 1] = ZERO + value % 10;
}
