import type { StationInterface } from "../common/interface.ts";
import type { PortUrl } from "../../net/port_url.ts";
import type { PortSettings } from "../common/settings.ts";
import { SocketPool } from "../../net/sockets/socket_pool.ts";
import { datagramInterface } from "./datagram_scheme.ts";

const pool = new SocketPool(async (local, events) =>
  (await import("../../platform/network.ts")).bindRawIp(local, events)
);

export function axip(url: PortUrl, settings: PortSettings): StationInterface {
  return datagramInterface({ pool }, url, settings);
}
