import { checkFraming } from "../common/framing_settings.ts";
import type { PortKind } from "../common/kind.ts";
import { INTERFACE_SETTINGS } from "../settings.ts";

/** The simulated neighbourhood. Its driver runs whole stations, so a higher layer adds `load`. */
export const sim: Omit<PortKind, "load"> = {
  schemes: ["sim"],
  // It has always accepted the settings of any interface, so that it can stand in for a real port.
  settings: INTERFACE_SETTINGS,
  check: checkFraming,
  isSimulated: true,
};
