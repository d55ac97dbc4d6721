import { UsageError } from "../../base/errors.ts";
import type { Access } from "../../net/listening/settings.ts";
import type { PortUrl } from "../../net/port_url.ts";
import type { BaseSettings } from "../common/base_settings.ts";
import type { StationInterface } from "../common/interface.ts";
import { HubInterface } from "../partners/hub_interface.ts";
import { partnerTable } from "../partners/partner_table.ts";
import type { PartnerSettings } from "../partners/settings.ts";
import { callingHub, listeningHub, tcpListener } from "../partners/stream_hubs.ts";
import { PartnerRoutes } from "../partners/partner_routes.ts";

const AXTCP_PORT = 9393;

type Settings = BaseSettings & Pick<PartnerSettings, "partners">;

export function createClient({ target }: PortUrl, settings: Settings): StationInterface {
  const servers = partnerTable([target, ...settings.partners], AXTCP_PORT);
  if (servers.length === 0) throw new UsageError("axtcp: needs a server, as in axtcp://host:9393");
  return new HubInterface(callingHub(servers), settings, new PartnerRoutes(servers));
}

export function createServer(url: PortUrl, settings: Settings & Access): StationInterface {
  const servers = partnerTable(settings.partners, AXTCP_PORT);
  const listening = listeningHub(tcpListener(url, settings, AXTCP_PORT), "theirs");
  return new HubInterface(callingHub(servers, listening), settings, new PartnerRoutes(servers));
}
