import { checkFraming, FRAMING_SETTINGS } from "../common/framing_settings.ts";
import { type PortKind, WIRED_DEFAULTS } from "../common/kind.ts";

/** A port that hears what it sends. */
export const loop: PortKind = {
  schemes: ["loop"],
  settings: { framing: FRAMING_SETTINGS.framing },
  defaults: { ...WIRED_DEFAULTS, framing: "ax25", parameters: false, reorder: "0" },
  check: checkFraming,
  async load() {
    const { openLoop } = await import("./loop.ts");
    const { LineInterface } = await import("../framed/line_interface.ts");
    return { createInterface: (_, settings) => new LineInterface(openLoop, settings) };
  },
};
