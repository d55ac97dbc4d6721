import { Address } from "../../ax25/frame/address.ts";
import {
  contains,
  formatPrefix,
  networkOf,
  parseIp,
  parsePrefix,
} from "../../protocols/ip/address.ts";
import type { RouterSettings } from "../../protocols/ip/router.ts";
import type { IpRoute, Wire } from "../../protocols/ip/routes.ts";
import type { IpSettings, RouteSettings } from "./descriptor.ts";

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

/** The host's routes to the TUN device, besides its own network. The default route is left out. */
export function hostRoutes({ address, routes }: RouterSettings): string[] {
  return routes.filter((route) => !("wire" in route && route.wire === "tun"))
    .map(({ to }) => to)
    .filter((to) => to.length > 0 && !(to.length >= address.length && contains(address, to.ip)))
    .map(formatPrefix);
}
