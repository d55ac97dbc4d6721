import { isIP } from "node:net";
import { UsageError } from "../../base/errors.ts";
import { SettingError } from "../../base/schema.ts";
import type { StationInterface } from "../common/interface.ts";
import { isLoopback } from "../../net/listening/address_ranges.ts";
import { parseLocal, type PartnerSettings } from "./settings.ts";
import type { PortUrl } from "../../net/port_url.ts";
import type { BaseSettings } from "../common/base_settings.ts";
import { NO_PORT } from "../../net/sockets/socket.ts";
import { SocketPool } from "../../net/sockets/socket_pool.ts";
import { bindUdp } from "../../net/sockets/udp.ts";
import type { PortDriver } from "../common/kind.ts";
import { DatagramHub } from "./datagram_hub.ts";
import { HubInterface } from "./hub_interface.ts";
import { PartnerRoutes } from "./partner_routes.ts";
import { type PartnerEntry, partnerTable } from "./partner_table.ts";

const LOOPBACK = ["127.0.0.1", "::1"];
const EVERYWHERE = ["0.0.0.0", "::"];

/** `udp:` and `axudp:` ports with the same local port share its socket. */
const udpPool = new SocketPool(bindUdp);

/** A protocol of datagrams. */
interface DatagramKind {
  readonly pool: SocketPool;
  /** The usual port, where there are ports. */
  readonly port?: number;
}

/** The driver of a kind of port that runs over UDP, and usually on `port`. */
export function udpDriver(port: number): PortDriver<PartnerSettings> {
  return {
    createInterface: (url, settings) => datagramInterface({ pool: udpPool, port }, url, settings),
  };
}

/** The interface for a URL such as `axudp://host:93?local=93`. */
export function datagramInterface(
  { pool, port: usualPort }: DatagramKind,
  { scheme, target }: PortUrl,
  settings: BaseSettings & PartnerSettings,
): StationInterface {
  const { allow = [], clients, partners, local } = settings;
  const table = partnerTable([target, ...partners], usualPort ?? NO_PORT);
  if (table.length === 0 && allow.length === 0) {
    throw new UsageError(`${scheme}: needs a host, as in ${scheme}://host, or partners= or allow=`);
  }
  const place = local === undefined ? {} : parseLocal(local);
  if (!usualPort && (place.port !== undefined || table.some(({ port }) => port !== NO_PORT))) {
    throw new UsageError(`${scheme}: has no port numbers; give only hosts, or use axudp:`);
  }
  const isAllLoopback = table.every(({ hostname }) => isLoopback(hostname)) &&
    allow.every(isLoopbackRange);
  const addresses = localAddresses(place.hostname, isAllLoopback);
  const port = place.port ?? (usualPort ? defaultPort(table, usualPort, place.hostname) : NO_PORT);
  if (table.some((entry) => entry.port === port && isAmong(entry.hostname, addresses))) {
    throw new SettingError(["local"], "the port would send to itself; give it another address");
  }
  return new HubInterface(
    (context) => DatagramHub.open({ pool, table, addresses, port, allow, clients }, context),
    settings,
    new PartnerRoutes(table),
  );
}

function isLoopbackRange(range: string): boolean {
  const [address, length] = range.split("/");
  return isLoopback(address) && Number(length) >= (address.includes(":") ? 128 : 8);
}

/** A port whose partners are all on this machine cannot be reached from any other. */
function localAddresses(hostname: string | undefined, isAllLoopback: boolean): readonly string[] {
  if (hostname === undefined) return isAllLoopback ? LOOPBACK : EVERYWHERE;
  if (hostname.toLowerCase() === "localhost") return LOOPBACK;
  if (isIP(hostname.split("%")[0])) return [hostname];
  throw new SettingError(["local"], `${hostname} is not an IP address of this machine`);
}

/** By custom both ends use the same port number, which is impossible on the same address. */
function defaultPort([first]: readonly PartnerEntry[], usualPort: number, host?: string): number {
  if (!first) return usualPort;
  return isLoopback(first.hostname) && host === undefined ? 0 : first.port;
}

function isAmong(hostname: string, addresses: readonly string[]): boolean {
  if (isLoopback(hostname) && addresses.includes(EVERYWHERE[hostname === "::1" ? 1 : 0])) {
    return true;
  }
  return addresses.includes(hostname === "localhost" ? LOOPBACK[0] : hostname);
}
