import { BYTE_STREAM } from "../common/framing_settings.ts";
import type { PortKind } from "../common/kind.ts";
import { SERIAL_SETTINGS, type SerialSettings } from "./settings.ts";

/** A line spends ten bits on each byte, with its start and stop bits. */
const LINE_EFFICIENCY = 0.8;

/** A TNC on a serial device, such as `/dev/ttyUSB0` or `COM3`. */
export const serial: PortKind<SerialSettings> = {
  schemes: ["serial"],
  settings: SERIAL_SETTINGS,
  ...BYTE_STREAM,
  // Resolving any other name would break `COM3`.
  hasPath: ({ target }) => target.startsWith("."),
  lineRate: ({ baud }) => baud * LINE_EFFICIENCY,
  load: () => import("./shared_device.ts"),
};
