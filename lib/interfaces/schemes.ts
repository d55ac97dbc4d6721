import { UsageError } from "../core/errors.ts";
import { suggest } from "../core/spelling.ts";
import type { Interface } from "./interface.ts";
import { KissInterface } from "./kiss_interface.ts";
import type { PortUrl } from "./port_url.ts";
import type { PortSettings } from "./settings.ts";
import { tcpTransport } from "./tcp.ts";

/** Makes the interface that a URL names, not yet open. */
export type Scheme = (url: PortUrl, settings: PortSettings) => Interface | Promise<Interface>;

const schemes = new Map<string, Scheme>(Object.entries<Scheme>({
  serial: async (url, settings) =>
    new KissInterface((await import("./serial.ts")).serialTransport(url, settings), settings),
  tcp: (url, settings) => new KissInterface(tcpTransport(url), settings),
  file: async (url) => new (await import("./file.ts")).FileInterface(url),
}));

/** Makes port URLs that start with `name:` work in every station of this program. */
export function registerScheme(name: string, scheme: Scheme): void {
  if (schemes.has(name)) throw new UsageError(`the scheme ${name}: is already taken`);
  schemes.set(name, scheme);
}

export function schemeOf({ scheme }: PortUrl): Scheme {
  const found = schemes.get(scheme);
  if (found) return found;
  throw new UsageError(`unknown kind of port "${scheme}"; ${suggest(scheme, [...schemes.keys()])}`);
}
