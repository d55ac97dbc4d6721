import type { StationInterface } from "../interface.ts";
import type { PortUrl } from "../port_url.ts";
import type { PortSettings } from "../settings.ts";
import { SocketPool } from "../sockets/socket_pool.ts";
import { datagramInterface } from "./datagram_scheme.ts";

const pool = new SocketPool(async (local, events) =>
  (await import("../sockets/raw_ip.ts")).bindRawIp(local, events)
);

export function axip(url: PortUrl, settings: PortSettings): StationInterface {
  return datagramInterface({ pool }, url, settings);
}
