import type { StationInterface } from "../common/interface.ts";
import type { PortUrl } from "../../net/port_url.ts";
import type { PortSettings } from "../common/settings.ts";
import { SocketPool } from "../../net/sockets/socket_pool.ts";
import { bindUdp } from "../../net/sockets/udp.ts";
import { KISS_PORT } from "../../net/tcp.ts";
import { datagramInterface } from "./datagram_scheme.ts";

const AXUDP_PORT = 93;
const pool = new SocketPool(bindUdp);

export function udp(url: PortUrl, settings: PortSettings): StationInterface {
  return datagramInterface({ pool, port: KISS_PORT }, url, settings);
}

export function axudp(url: PortUrl, settings: PortSettings): StationInterface {
  return datagramInterface({ pool, port: AXUDP_PORT }, url, settings);
}
