import type { ByteWriter } from "../../base/byte_writer.ts";
import { writeFixed } from "./layers/values.ts";

export const TIME_STYLES = ["utc", "local", "none"] as const;

export type TimeStyle = typeof TIME_STYLES[number];

const MINUTE = 60_000;

/**
 * Writes times in ISO 8601, to the millisecond. All but the seconds is reused for a minute, since
 * a `toISOString` for each frame makes decoding take 40% longer.
 */
export class TimeWriter {
  readonly #local: boolean;
  #minute = NaN;
  #prefix = "";
  #zone = "Z";

  constructor(style: TimeStyle) {
    this.#local = style === "local";
  }

  write(out: ByteWriter, time: number): void {
    const minute = Math.floor(time / MINUTE);
    if (minute !== this.#minute) this.#startMinute(minute);
    const milliseconds = Math.floor(time) - minute * MINUTE;
    out.text(this.#prefix);
    if (milliseconds < 10_000) out.text("0");
    writeFixed(out, milliseconds / 1000, 3);
    out.text(this.#zone);
  }

  #startMinute(minute: number): void {
    const offset = this.#local ? -Math.round(new Date(minute * MINUTE).getTimezoneOffset()) : 0;
    const iso = (minutes: number): string => new Date(minutes * MINUTE).toISOString();
    this.#minute = minute;
    this.#prefix = iso(minute + offset).slice(0, -"00.000Z".length);
    if (this.#local) this.#zone = (offset < 0 ? "-" : "+") + iso(Math.abs(offset)).slice(11, 16);
  }
}
