import { checkFraming, FRAMING_SETTINGS } from "../common/framing_settings.ts";
import type { PortKind } from "../common/kind.ts";
import { PARTNER_SETTINGS, type PartnerSettings } from "../partners/settings.ts";

const AXUDP_PORT = 93;

/** Frames with their FCS, in UDP datagrams. */
export const axudp: PortKind<PartnerSettings> = {
  schemes: ["axudp"],
  settings: { keepalive: FRAMING_SETTINGS.keepalive, ...PARTNER_SETTINGS },
  defaults: { framing: "fcs" },
  check: checkFraming,
  load: async () => (await import("../partners/datagram_interface.ts")).udpDriver(AXUDP_PORT),
};
