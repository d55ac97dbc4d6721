import { UsageError } from "../core/errors.ts";
import { SettingError } from "../core/schema.ts";
import { suggest } from "../core/spelling.ts";
import type { Interface } from "./interface.ts";
import { INTERFACE_KEYS, type InterfaceKey } from "./interface_settings.ts";
import { KissInterface } from "./kiss_interface.ts";
import type { PortUrl } from "./port_url.ts";
import type { PortSettings } from "./settings.ts";
import { tcpTransport } from "./tcp.ts";

/** Makes the interface that a URL names, not yet open. */
export type Scheme = (url: PortUrl, settings: PortSettings) => Interface | Promise<Interface>;

interface Row {
  readonly create: Scheme;
  /** The settings of an interface that mean something to it. */
  readonly keys: readonly InterfaceKey[];
}

const TNC_KEYS: readonly InterfaceKey[] = ["baud", "tnc", "enter", "leave"];

const schemes = new Map<string, Row>(Object.entries<Row>({
  serial: {
    keys: TNC_KEYS,
    create: async (url, settings) => (await import("./serial_scheme.ts")).serial(url, settings),
  },
  tcp: {
    keys: TNC_KEYS,
    create: (url, settings) => new KissInterface(tcpTransport(url), settings),
  },
  agw: {
    keys: ["user", "password", "links"],
    create: async (url, settings) => (await import("./agw_scheme.ts")).agw(url, settings),
  },
  file: { keys: [], create: async (url) => new (await import("./file.ts")).FileInterface(url) },
}));

/** Makes port URLs that start with `name:` work in every station of this program. */
export function registerScheme(name: string, scheme: Scheme): void {
  if (schemes.has(name)) throw new UsageError(`the scheme ${name}: is already taken`);
  schemes.set(name, { create: scheme, keys: INTERFACE_KEYS });
}

export function schemeOf(url: PortUrl): Scheme {
  return rowOf(url).create;
}

/** Refuses an unknown kind of port, and settings that it would have to ignore. */
export function checkScheme(url: PortUrl, written: Readonly<Record<string, unknown>>): void {
  const { keys } = rowOf(url);
  const idle = INTERFACE_KEYS.find((key) => written[key] !== undefined && !keys.includes(key));
  if (idle) throw new SettingError([idle], `it has no meaning for a ${url.scheme} port`);
}

function rowOf({ scheme }: PortUrl): Row {
  const found = schemes.get(scheme);
  if (found) return found;
  throw new UsageError(`unknown kind of port "${scheme}"; ${suggest(scheme, [...schemes.keys()])}`);
}
