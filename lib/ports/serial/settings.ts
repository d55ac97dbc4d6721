import * as v from "valibot";
import { about, choice } from "../../base/schema.ts";
import type { BaseSettings } from "../common/base_settings.ts";
import { FRAMING_SETTINGS } from "../common/framing_settings.ts";
import { TNC_SETTINGS, type TncSettings } from "../framed/tnc_settings.ts";

/**
 * The settings of a serial line and the TNC on it.
 *
 * @internal Public as part of `PortSettings`.
 */
export interface SerialSettings extends TncSettings {
  /** The serial line's flow control. */
  readonly flow: "none" | "hardware";
}

export type SerialPortSettings = BaseSettings & SerialSettings;

const flow = v.pipe(
  v.union([v.string(), v.number()], "must be text"),
  v.check(
    (text) => !/soft|xon/i.test(`${text}`),
    "software flow control would take the bytes 0x11 and 0x13 out of KISS frames, " +
      "which are binary; use flow=hardware",
  ),
  choice(["none", "hardware"]),
);

export const SERIAL_SETTINGS = {
  ...FRAMING_SETTINGS,
  ...TNC_SETTINGS,
  flow: v.optional(about("The serial line's flow control: none or hardware", flow), "none"),
};
