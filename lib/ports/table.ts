import { UsageError } from "../base/errors.ts";
import { section, SettingError, validate } from "../base/schema.ts";
import { suggest } from "../base/spelling.ts";
import { parsePortUrl, type PortUrl } from "../net/port_url.ts";
import { agw } from "./agw/descriptor.ts";
import { axip } from "./axip/descriptor.ts";
import { axtcp, axtcpListen } from "./axtcp/descriptor.ts";
import { axudp } from "./axudp/descriptor.ts";
import { checkFraming } from "./common/framing_settings.ts";
import { type PortDriver, type PortKind, WIRED_DEFAULTS } from "./common/kind.ts";
import { ether } from "./ether/descriptor.ts";
import { loop } from "./loop/descriptor.ts";
import { mqtt } from "./mqtt/descriptor.ts";
import { pty } from "./pty/descriptor.ts";
import { serial } from "./serial/descriptor.ts";
import { INTERFACE_SETTINGS, PORT_SETTINGS, type PortSettings } from "./settings.ts";
import { tcp, tcpListen } from "./tcp/descriptor.ts";
import { udp } from "./udp/descriptor.ts";

const BUILT_IN: readonly PortKind[] = [
  serial,
  tcp,
  tcpListen,
  pty,
  udp,
  axudp,
  axip,
  axtcp,
  axtcpListen,
  ether,
  loop,
  agw,
  mqtt,
];

/** The kind of a port whose interface a script has made. It declares no settings of its own. */
export function kindOfInterface(createInterface: PortDriver["createInterface"]): PortKind {
  return {
    schemes: [],
    settings: INTERFACE_SETTINGS,
    check: checkFraming,
    load: () => Promise.resolve({ createInterface }),
  };
}

/** The kinds of port that a station can open, by scheme. */
export class PortKinds {
  readonly #byScheme = new Map<string, PortKind>();

  /** `more` are the kinds that need code from the layers above. */
  constructor(more: readonly PortKind[] = []) {
    for (const kind of [...BUILT_IN, ...more]) this.add(kind);
  }

  add(kind: PortKind): void {
    for (const scheme of kind.schemes) {
      if (this.has(scheme)) throw new UsageError(`the scheme ${scheme}: is already taken`);
      this.#byScheme.set(scheme, kind);
    }
  }

  has(scheme: string): boolean {
    return this.#byScheme.has(scheme);
  }

  /** The kind of port that a URL names. It throws for an unknown one. */
  of(url: PortUrl | string): PortKind {
    const { scheme } = typeof url === "string" ? parsePortUrl(url) : url;
    const found = this.#byScheme.get(scheme);
    if (found) return found;
    const known = [...this.#byScheme.keys()];
    throw new UsageError(`unknown kind of port "${scheme}"; ${suggest(scheme, known)}`);
  }
}

/** The schema of each setting that only some of the built-in kinds take. */
export function settingsOfAllKinds(): PortKind["settings"] {
  return Object.assign({}, ...BUILT_IN.map(({ settings }) => settings));
}

/**
 * A port's settings, with the defaults of its kind. It refuses settings that cannot work or would
 * be ignored. `scheme` is for messages.
 */
export function settingsFor(
  kind: PortKind,
  written: object,
  scheme: string = kind.schemes[0] ?? "script's",
): PortSettings {
  const { settings: own, defaults } = kind;
  const given = Object.fromEntries(Object.entries(written).filter(([, is]) => is !== undefined));
  const foreign = Object.keys(settingsOfAllKinds())
    .find((key) => Object.hasOwn(given, key) && !Object.hasOwn(own, key));
  if (foreign) throw new SettingError([foreign], `it has no meaning for a ${scheme} port`);
  // TNCs speak KISS, so any other framing leads to a cable.
  const isWired = !/^kiss$/i.test(`${given.framing ?? defaults?.framing ?? "kiss"}`);
  const settings: PortSettings = validate(section({ ...PORT_SETTINGS, ...own }), {
    ...isWired && WIRED_DEFAULTS,
    ...defaults,
    ...given,
  });
  kind.check?.(settings);
  return settings;
}

/** The settings that belong to a port's whole interface, and cannot change while it is open. */
export function interfaceSettings(
  kind: PortKind,
  settings: PortSettings,
): Record<string, unknown> {
  const keys = Object.keys(kind.settings);
  return Object.fromEntries(keys.map((key) => [key, Reflect.get(settings, key)]));
}

/** The first of those settings on which two ports of one kind disagree. */
export function firstDifference(
  kind: PortKind,
  one: PortSettings,
  other: PortSettings,
): string | undefined {
  return Object.entries(interfaceSettings(kind, one))
    .find(([key, value]) => JSON.stringify(value) !== JSON.stringify(Reflect.get(other, key)))?.[0];
}
