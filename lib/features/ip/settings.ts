import { Address } from "../../ax25/frame/address.ts";
import {
  contains,
  formatPrefix,
  networkOf,
  parseIp,
  parsePrefix,
} from "../../protocols/ip/address.ts";
import type { RouterSettings } from "../../protocols/ip/router.ts";
import type { IpMode, IpRoute, Wire } from "../../protocols/ip/routes.ts";

/** A static route. What it leaves out is as for the station's own network. */
interface RouteSettings {
  readonly to: string;
  readonly gateway?: string;
  readonly call?: string;
  readonly via?: readonly string[];
  readonly port?: string;
  readonly mode?: IpMode;
  readonly mtu?: number;
}

interface SlipSettings {
  readonly device: string;
  readonly baud: number;
  /** Defaults to the station's, which it is where there is no TUN device. */
  readonly address?: string;
}

/** The settings of IP over AX.25. Addresses are text, and times are in milliseconds. */
export interface IpSettings {
  /** The station's address and the length of its network, as in `44.128.0.1/24`. */
  readonly address: string;
  readonly port: string;
  readonly mode: IpMode;
  readonly mtu: number;
  readonly tun: string | false;
  readonly persistent: boolean;
  readonly slip?: SlipSettings;
  readonly routes: readonly RouteSettings[];
  readonly forward: boolean;
  /** How much airtime may wait before datagrams are dropped. */
  readonly backlog: number;
}

export function routerSettings(settings: IpSettings): RouterSettings {
  const { tun, slip, forward } = settings;
  const address = parsePrefix(settings.address);
  const wires = new Map<number, Wire>();
  if (tun) wires.set(address.ip, "tun");
  if (slip) wires.set(slip.address === undefined ? address.ip : parseIp(slip.address), "slip");
  const listed = [...settings.routes, { to: settings.address }];
  const routes = listed.map((route: RouteSettings): IpRoute => {
    const { port, mode, mtu } = settings;
    const to = networkOf(parsePrefix(route.to));
    const gateway = route.gateway === undefined ? undefined : parseIp(route.gateway);
    const wire = gateway === undefined ? undefined : wires.get(gateway);
    return wire ? { to, wire } : {
      to,
      gateway,
      port: route.port ?? port,
      mode: route.mode ?? mode,
      mtu: route.mtu ?? mtu,
      call: route.call === undefined ? undefined : Address.parse(route.call),
      via: route.via?.map((hop) => Address.parse(hop)) ?? [],
    };
  });
  const wired = [...wires].map(([ip, wire]) => ({ to: { ip, length: 32 }, wire }));
  return { address, own: [...wires.keys()], routes: [...wired, ...routes], forward };
}

/** What the host must send to the device, beside its network. Its default route is left alone. */
export function hostRoutes({ address, routes }: RouterSettings): string[] {
  return routes.filter((route) => !("wire" in route && route.wire === "tun"))
    .map(({ to }) => to)
    .filter((to) => to.length > 0 && !(to.length >= address.length && contains(address, to.ip)))
    .map(formatPrefix);
}
