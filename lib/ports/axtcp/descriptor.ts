import { ACCESS_SETTINGS } from "../../net/listening/settings.ts";
import { BYTE_STREAM, FRAMING_SETTINGS } from "../common/framing_settings.ts";
import type { PortKind } from "../common/kind.ts";
import { PARTNER_SETTINGS, type PartnerSettings } from "../partners/settings.ts";

const { framing, keepalive } = FRAMING_SETTINGS;
const { partners } = PARTNER_SETTINGS;

/** XRouter's frames over TCP, to one or more servers. */
export const axtcp: PortKind<Pick<PartnerSettings, "partners">> = {
  schemes: ["axtcp"],
  settings: { framing, keepalive, partners },
  defaults: { ...BYTE_STREAM.defaults, framing: "axtcp" },
  check: BYTE_STREAM.check,
  load: async () => ({ createInterface: (await import("./axtcp.ts")).createClient }),
};

/** The same as a server, which may also call other servers. */
export const axtcpListen: PortKind<Omit<PartnerSettings, "local">> = {
  ...axtcp,
  schemes: ["axtcp-listen"],
  settings: { ...axtcp.settings, ...ACCESS_SETTINGS },
  load: async () => ({ createInterface: (await import("./axtcp.ts")).createServer }),
};
