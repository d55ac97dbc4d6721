import * as v from "valibot";
import { DEVICES_ARE_FILES } from "../platform/paths.ts";
import { UsageError } from "../base/errors.ts";
import { choice, duration, flag, integer, list, parsed, section, text } from "../base/schema.ts";
import {
  formatIp,
  formatPrefix,
  isHost,
  networkOf,
  parseIp,
  parsePrefix,
} from "../protocols/ip/address.ts";
import { MIN_MTU } from "../protocols/ip/datagram.ts";
import type { IpSettings } from "../features/ip/settings.ts";
import { about, address, digipeaters, either, path } from "./fields.ts";

/** The `ip` key. What is left out here depends on the ports. */
export type IpEntry = Omit<IpSettings, "port" | "mtu"> & Partial<Pick<IpSettings, "port" | "mtu">>;

const MAX_ROUTES = 1024;
const MAX_MTU = 2048;

const ownAddress = parsed((text) => {
  const prefix = parsePrefix(text);
  if (!text.includes("/") || prefix.length === 0) {
    throw new UsageError(`give the length of its network too, as in ${formatIp(prefix.ip)}/24`);
  }
  if (isHost(prefix.ip, prefix)) return formatPrefix(prefix);
  throw new UsageError(`${formatPrefix(prefix)} cannot be one host's address`);
});

const host = parsed((text) => {
  const ip = parseIp(text);
  if (isHost(ip)) return formatIp(ip);
  throw new UsageError(`${formatIp(ip)} cannot be one host's address`);
});

const network = parsed((text) => {
  const prefix = parsePrefix(text === "default" ? "0.0.0.0/0" : text);
  const [written, meant] = [prefix, networkOf(prefix)].map(formatPrefix);
  if (written === meant) return written;
  throw new UsageError(`${written} is not the start of a network; did you mean ${meant}?`);
});

const deviceName = parsed((text) => {
  if (/^\w[\w.-]{0,14}$/.test(text)) return text;
  throw new UsageError("a device's name is up to 15 letters, digits, dots and dashes, as in ax0");
});

const tun = either<string | false>(
  [deviceName, v.boolean()],
  (input) =>
    typeof input === "boolean" ? v.pipe(flag, v.transform((on) => on && "ax0")) : deviceName,
);

const via = v.pipe(
  digipeaters,
  v.check((hops) => !hops.some((hop) => hop.repeated), "this path takes no stars"),
  v.transform((hops) => hops.map((hop) => `${hop.address}`)),
);
const mode = about("UI frames, or a link to each neighbour", choice(["datagram", "connected"]));
const mtu = about("The longest datagram that is sent whole", integer(MIN_MTU, MAX_MTU));

const route = section({
  to: about("An address, a network such as 44.129.0.0/16, or default", network),
  gateway: v.optional(about("The IP address of the router that takes them", host)),
  call: v.optional(about("The station that takes them; by default, ARP finds it", address)),
  via: v.optional(about("Digipeaters", via)),
  port: v.optional(about("The port that they go out on", text)),
  mode: v.optional(mode),
  mtu: v.optional(mtu),
});

export function ipSchema(folder: string): v.GenericSchema<unknown, IpEntry> {
  const slip = section({
    device: about("The serial device", DEVICES_ARE_FILES ? path(folder) : text),
    baud: v.optional(about("The line's speed", integer(50, 4_000_000)), 9600),
    address: v.optional(about("The IP address of the machine at the other end", host)),
  });
  return section({
    address: about("The station's IP address and network, as in 44.128.0.1/24", ownAddress),
    port: v.optional(about("The port of that network; by default, the first that can send", text)),
    mode: v.optional(mode, "datagram"),
    mtu: v.optional(mtu),
    tun: v.optional(about("The name of the TUN device, or false for none", tun), "ax0"),
    persistent: v.optional(about("Whether the TUN device stays when ax ends", flag), false),
    slip: v.optional(about("A machine on a SLIP line", slip)),
    routes: v.nullish(about("Static routes", list(route, MAX_ROUTES)), []),
    forward: v.optional(about("Whether to pass on what is heard for other hosts", flag), false),
    backlog: v.optional(
      about("How much airtime may wait before datagrams are dropped", duration("100ms", "5m")),
      "20s",
    ),
  });
}
