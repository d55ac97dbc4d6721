import type { StationInterface } from "../interface.ts";
import type { PortUrl } from "../port_url.ts";
import type { PortSettings } from "../settings.ts";
import { SocketPool } from "../sockets/socket_pool.ts";
import { bindUdp } from "../sockets/udp.ts";
import { KISS_PORT } from "../tcp.ts";
import { datagramInterface } from "./datagram_scheme.ts";

const AXUDP_PORT = 93;
const pool = new SocketPool(bindUdp);

export function udp(url: PortUrl, settings: PortSettings): StationInterface {
  return datagramInterface({ pool, port: KISS_PORT }, url, settings);
}

export function axudp(url: PortUrl, settings: PortSettings): StationInterface {
  return datagramInterface({ pool, port: AXUDP_PORT }, url, settings);
}
