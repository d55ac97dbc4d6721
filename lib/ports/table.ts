import { UsageError } from "../base/errors.ts";
import { printable } from "../base/printable.ts";
import { SettingError, validate } from "../base/schema.ts";
import { suggest } from "../base/spelling.ts";
import { checkFraming } from "./common/settings/framing_rules.ts";
import type { Interface, StationInterface } from "./common/interface.ts";
import { INTERFACE_KEYS, type InterfaceKey } from "./common/settings/interface_settings.ts";
import { type PortUrl, SCHEME_NAME } from "../net/port_url.ts";
import {
  type PortSettings,
  type PortSettingsOptions,
  portSettingsSchema,
} from "./common/settings.ts";
import type { OpenTransport } from "../net/transport.ts";

/** Makes the interface that a URL names, not yet open. The URL's query is in the settings. */
export type Scheme = (url: PortUrl, settings: PortSettings) => Interface | Promise<Interface>;

type Create = (...args: Parameters<Scheme>) => StationInterface | Promise<StationInterface>;

interface Row {
  readonly create: Create;
  /** The settings of an interface that mean something to it. */
  readonly keys: readonly InterfaceKey[];
  readonly defaults?: PortSettingsOptions;
  /** Whether it moves a stream of bytes, in which a framing must mark where frames end. */
  readonly isStream?: boolean;
}

export type PortKind = Row & { readonly name: string };

/** The defaults of a port that leads to a cable or a network, and not to a radio. */
const WIRED: PortSettingsOptions = {
  txlimit: 100,
  bitrate: 100_000_000,
  txdelay: "0",
  duplex: true,
  t1: "2s",
};

const FRAMED = [
  "framing",
  "checksum",
  "polled",
  "slave",
  "ackmode",
  "parameters",
  "keepalive",
] as const;
const TNC = [...FRAMED, "baud", "tnc", "enter", "leave"] as const;
const ACCESS = ["allow", "clients"] as const;
const PARTNERS = ["partners", "keepalive"] as const;

/** A scheme that is loaded when it is first used. */
function from<K extends string>(load: () => Promise<Record<NoInfer<K>, Create>>, name: K): Create {
  return async (url, settings) => (await load())[name](url, settings);
}

/** A scheme for a transport that has one far end. */
function line(transport: (url: PortUrl, settings: PortSettings) => Promise<OpenTransport>): Create {
  return async (url, settings) =>
    new (await import("./common/line_interface.ts")).LineInterface(
      await transport(url, settings),
      settings,
    );
}

const MQTT: Row = {
  keys: ["user", "password", "ca", "cert", "key"],
  defaults: WIRED,
  create: async (url, settings) =>
    new (await import("./mqtt/mqtt_interface.ts")).MqttInterface(url, settings),
};

const ROWS: Readonly<Record<string, Row>> = {
  serial: {
    keys: [...TNC, "flow"],
    isStream: true,
    create: from(() => import("./serial/scheme.ts"), "serial"),
  },
  tcp: {
    keys: TNC,
    isStream: true,
    create: line(async (url) => (await import("../net/tcp.ts")).tcpTransport(url)),
  },
  "tcp-listen": {
    keys: [...FRAMED, ...ACCESS],
    isStream: true,
    create: from(() => import("./partners/stream_schemes.ts"), "tcpListen"),
  },
  pty: {
    keys: FRAMED,
    isStream: true,
    create: from(() => import("./partners/stream_schemes.ts"), "pty"),
  },
  udp: {
    keys: [...FRAMED, ...PARTNERS, ...ACCESS, "local"],
    defaults: { reorder: "100ms" },
    create: from(() => import("./partners/udp_scheme.ts"), "udp"),
  },
  axudp: {
    keys: [...PARTNERS, ...ACCESS, "local"],
    defaults: { framing: "fcs" },
    create: from(() => import("./partners/udp_scheme.ts"), "axudp"),
  },
  axip: {
    keys: [...PARTNERS, ...ACCESS, "local"],
    defaults: { framing: "fcs" },
    create: from(() => import("./partners/axip_scheme.ts"), "axip"),
  },
  axtcp: {
    keys: [...PARTNERS, "framing"],
    defaults: { framing: "axtcp" },
    isStream: true,
    create: from(() => import("./partners/stream_schemes.ts"), "axtcp"),
  },
  "axtcp-listen": {
    keys: [...PARTNERS, ...ACCESS, "framing"],
    defaults: { framing: "axtcp" },
    isStream: true,
    create: from(() => import("./partners/stream_schemes.ts"), "axtcpListen"),
  },
  ether: {
    keys: ["mac"],
    defaults: { framing: "ether" },
    create: line(async (url, { mac }) =>
      (await import("./ether/ether.ts")).etherTransport(url, mac)
    ),
  },
  loop: {
    keys: ["framing"],
    defaults: { ...WIRED, framing: "ax25", parameters: false, reorder: "0" },
    create: line(async () => (await import("./loop/loop.ts")).openLoop),
  },
  agw: {
    keys: ["user", "password", "links"],
    create: async (url, settings) =>
      new (await import("./agw/agw_interface.ts")).AgwInterface(url, settings),
  },
  mqtt: MQTT,
  mqtts: MQTT,
  file: {
    keys: ["framing", "checksum"],
    isStream: true,
    create: async (url, settings) =>
      new (await import("./file/file.ts")).FileInterface(url, settings),
  },
};

/** The kinds of port that a station can open, by scheme. */
export class PortKinds {
  readonly #rows: Map<string, Row>;

  /** `more` are the kinds that need code from the layers above. */
  constructor(more: Readonly<Record<string, Row>> = {}) {
    this.#rows = new Map(Object.entries({ ...ROWS, ...more }));
  }

  register(name: string, scheme: Scheme): void {
    if (!SCHEME_NAME.test(name)) {
      const rule = "write two or more small letters, as in ws";
      throw new UsageError(`"${printable(name)}" is not a scheme's name: ${rule}`);
    }
    if (this.#rows.has(name)) throw new UsageError(`the scheme ${name}: is already taken`);
    this.#rows.set(name, { create: scheme, keys: INTERFACE_KEYS });
  }

  /** Throws for an unknown scheme. */
  of({ scheme }: PortUrl): PortKind {
    const found = this.#rows.get(scheme);
    if (found) return { ...found, name: scheme };
    const known = [...this.#rows.keys()];
    throw new UsageError(`unknown kind of port "${scheme}"; ${suggest(scheme, known)}`);
  }
}

/**
 * A port's settings, with the defaults of its kind. It refuses settings that cannot work or would
 * be ignored. An interface of one's own has no kind.
 */
export function settingsFor(kind: PortKind | undefined, written: object): PortSettings {
  const { keys = INTERFACE_KEYS, defaults, isStream = false } = kind ?? {};
  const given = Object.fromEntries(Object.entries(written).filter(([, is]) => is !== undefined));
  const idle = INTERFACE_KEYS.find((key) => key in given && !keys.includes(key));
  if (idle) throw new SettingError([idle], `it has no meaning for a ${kind?.name} port`);
  // TNCs speak KISS, so any other framing leads to a cable.
  const isWired = !/^kiss$/i.test(`${given.framing ?? defaults?.framing ?? "kiss"}`);
  const settings = validate(portSettingsSchema, {
    ...isWired && WIRED,
    ...isStream && { reorder: "0" },
    ...defaults,
    ...given,
  });
  checkFraming(settings, isStream);
  return settings;
}
