import * as v from "valibot";
import { UsageError } from "../../base/errors.ts";
import {
  about,
  choice,
  duration,
  flag,
  integer,
  list,
  parsed,
  section,
  SettingError,
  text,
} from "../../base/schema.ts";
import { DEFAULT_PACLEN } from "../../ax25/link/settings.ts";
import { DEVICES_ARE_FILES } from "../../platform/paths.ts";
import {
  formatIp,
  formatPrefix,
  isHost,
  networkOf,
  parseIp,
  parsePrefix,
} from "../../protocols/ip/address.ts";
import { MIN_MTU } from "../../protocols/ip/datagram.ts";
import { checkSender, sendingPorts } from "../common/checks.ts";
import { type Feature, logAs, type StationOutline } from "../common/descriptor.ts";
import { address, digipeaters, either, path } from "../common/fields.ts";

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

/** A URL would otherwise pass for a relative path, and fail only when it is opened. */
const notUrl = parsed((text): unknown => {
  if (!/^[a-z][a-z\d+.-]+:/i.test(text.trim())) return text;
  throw new UsageError("must be a serial device such as /dev/ttyS1; SLIP takes no URL");
});

const slip = (folder: string) =>
  section({
    device: about("The serial device", v.pipe(notUrl, DEVICES_ARE_FILES ? path(folder) : text)),
    baud: v.optional(about("The line's speed", integer(50, 4_000_000)), 9600),
    address: v.optional(about("The IP address of the machine at the other end", host)),
  });

const ipSettings = (folder: string) =>
  section({
    address: about("The station's IP address and network, as in 44.128.0.1/24", ownAddress),
    port: v.optional(about("The port of that network; by default, the first that can send", text)),
    mode: v.optional(mode, "datagram"),
    mtu: v.optional(mtu),
    tun: v.optional(about("The name of the TUN device, or false for none", tun), "ax0"),
    persistent: v.optional(about("Whether the TUN device stays when ax ends", flag), false),
    slip: v.optional(about("A machine on a SLIP line", slip(folder))),
    routes: v.nullish(about("Static routes", list(route, MAX_ROUTES)), []),
    forward: v.optional(about("Whether to pass on what is heard for other hosts", flag), false),
    backlog: v.optional(
      about("How much airtime may wait before datagrams are dropped", duration("100ms", "5m")),
      "20s",
    ),
  });

/** The `ip` key. Addresses are text, and times are in milliseconds. */
type IpEntry = v.InferOutput<ReturnType<typeof ipSettings>>;

/** The same, with the defaults that depend on the ports. */
export type IpSettings = IpEntry & { readonly port: string; readonly mtu: number };

/** A static route. What it leaves out is as for the station's own network. */
export type RouteSettings = v.InferOutput<typeof route>;

/** IP over AX.25. */
export const ipDescriptor: Feature<"ip", IpEntry | undefined, IpSettings> = {
  name: "ip",
  settings: (folder) => v.optional(about("IP over AX.25", ipSettings(folder))),
  check: checkIp,
  onOpenPorts(ip, isOpen) {
    const canRun = ({ port }: { port?: string }): boolean => port === undefined || isOpen(port);
    return canRun(ip) ? { ...ip, routes: ip.routes.filter(canRun) } : undefined;
  },
  forTrial: () => undefined,
  instances(ip, station) {
    const port = ip && (ip.port ?? sendingPorts(station).at(0));
    if (!ip || port === undefined) return [];
    if (station.call === undefined) throw new UsageError("ip: nothing is sent without a call");
    const { paclen = DEFAULT_PACLEN } = station.ports[port].settings;
    const { mtu = Math.max(MIN_MTU, Math.min(paclen, DEFAULT_PACLEN)) } = ip;
    return [{ ...ip, port, mtu }];
  },
  label: () => "IP",
  async load() {
    const { devicesOf } = await import("./devices.ts");
    const { IpService } = await import("./service.ts");
    return async (settings, { station, report }) => {
      const log = logAs("ip", report);
      const service = await IpService.start(station, settings, await devicesOf(settings), log);
      const { address, port, tun, slip } = settings;
      log(`${address} on ${port}, through ${[tun, slip?.device].filter(Boolean).join(" and ")}`);
      return (): Promise<void> => service.close();
    };
  },
};

function checkIp({ address, port, tun, slip, routes }: IpEntry, station: StationOutline): void {
  checkSender(station, ["ip", "port"], port);
  const [own] = address.split("/");
  if (!tun && !slip) throw new SettingError(["ip", "tun"], "without it, IP needs a slip line");
  if (slip && ((slip.address ?? own) === own) !== !tun) {
    throw new SettingError(
      ["ip", "slip", "address"],
      tun
        ? "give the machine on the line an address of its own, or set tun: false"
        : `with tun: false, the machine on the line is ${own}; leave this out`,
    );
  }
  for (const [index, { to, gateway, call, port }] of routes.entries()) {
    const path = ["ip", "routes", index];
    if (port !== undefined) checkSender(station, [...path, "port"], port);
    if (gateway !== undefined && call !== undefined) {
      throw new SettingError(path, "give either a gateway or a call");
    }
    if (to === "0.0.0.0/0" && (gateway ?? call) === undefined) {
      throw new SettingError(path, "a default route needs a gateway or a call");
    }
    if (routes.findIndex((other) => other.to === to) < index) {
      throw new SettingError([...path, "to"], `there is a route to ${to} already`);
    }
  }
}
