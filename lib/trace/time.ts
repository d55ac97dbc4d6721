import type { ByteWriter } from "../core/byte_writer.ts";

export const TIME_STYLES = ["utc", "local", "none"] as const;

export type TimeStyle = typeof TIME_STYLES[number];

const MINUTE = 60_000;
const DAY = 86_400_000;
const ZERO = 0x30;
const COLON = 0x3a;

/** Writes times in ISO 8601, to the millisecond, many times faster than `toISOString`. */
export class TimeWriter {
  readonly #local: boolean;
  #day = NaN;
  #date = "";
  #minute = NaN;
  #offset = 0;
  #zone = "Z";

  constructor(style: TimeStyle) {
    this.#local = style === "local";
  }

  write(out: ByteWriter, time: number): void {
    if (this.#local) this.#findZone(time);
    const shown = Math.floor(time) + this.#offset;
    const day = Math.floor(shown / DAY);
    if (day !== this.#day) {
      this.#day = day;
      this.#date = new Date(shown).toISOString().slice(0, 11);
    }
    out.text(this.#date);
    const milliseconds = shown - day * DAY | 0;
    const seconds = milliseconds / 1000 | 0;
    writePair(out, seconds / 3600 | 0, COLON);
    writePair(out, (seconds / 60 | 0) % 60, COLON);
    writePair(out, seconds % 60, 0x2e);
    writePair(out, milliseconds % 1000 / 10 | 0, ZERO + milliseconds % 10);
    out.text(this.#zone);
  }

  #findZone(time: number): void {
    const minute = Math.floor(time / MINUTE);
    if (minute === this.#minute) return;
    this.#minute = minute;
    this.#offset = -Math.round(new Date(time).getTimezoneOffset()) * MINUTE;
    const clock = new Date(Math.abs(this.#offset)).toISOString().slice(11, 16);
    this.#zone = (this.#offset < 0 ? "-" : "+") + clock;
  }
}

/** Writes two digits and one more character. */
function writePair(out: ByteWriter, value: number, after: number): void {
  const buffer = out.reserve(3);
  buffer[out.length++] = ZERO + (value / 10 | 0);
  buffer[out.length++] = ZERO + value % 10;
  buffer[out.length++] = after;
}
