import { checkFraming, FRAMING_SETTINGS } from "../common/framing_settings.ts";
import type { PortKind } from "../common/kind.ts";
import { PARTNER_SETTINGS, type PartnerSettings } from "../partners/settings.ts";

/** KISS, or another framing, in UDP datagrams. */
export const udp: PortKind<PartnerSettings> = {
  schemes: ["udp"],
  settings: { ...FRAMING_SETTINGS, ...PARTNER_SETTINGS },
  defaults: { reorder: "100ms" },
  check: checkFraming,
  async load() {
    const { KISS_PORT } = await import("../../net/tcp.ts");
    return (await import("../partners/datagram_interface.ts")).udpDriver(KISS_PORT);
  },
};
