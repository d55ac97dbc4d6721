import { checkFraming, FRAMING_SETTINGS } from "../common/framing_settings.ts";
import type { PortKind } from "../common/kind.ts";
import { PARTNER_SETTINGS, type PartnerSettings } from "../partners/settings.ts";

/** Frames with their FCS, as IP protocol 93 (RFC 1226). */
export const axip: PortKind<PartnerSettings> = {
  schemes: ["axip"],
  settings: { keepalive: FRAMING_SETTINGS.keepalive, ...PARTNER_SETTINGS },
  defaults: { framing: "fcs" },
  check: checkFraming,
  load: () => import("./axip.ts"),
};
