import type { StationInterface } from "../common/interface.ts";
import type { PortUrl } from "../../net/port_url.ts";
import type { BaseSettings } from "../common/base_settings.ts";
import type { PartnerSettings } from "../partners/settings.ts";
import { SocketPool } from "../../net/sockets/socket_pool.ts";
import { datagramInterface } from "../partners/datagram_interface.ts";

const pool = new SocketPool(async (local, events) =>
  (await import("../../platform/network.ts")).bindRawIp(local, events)
);

export function createInterface(
  url: PortUrl,
  settings: BaseSettings & PartnerSettings,
): StationInterface {
  return datagramInterface({ pool }, url, settings);
}
