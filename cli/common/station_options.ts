import { Address } from "../../lib/ax25/frame/address.ts";
import { UsageError } from "../../lib/base/errors.ts";
import { suggest } from "../../lib/base/spelling.ts";
import type { PortEntry } from "../../lib/config/ports.ts";
import type { StationSettings } from "../../lib/config/settings.ts";
import { portKinds } from "../../lib/features/port_kinds.ts";
import type { StationEvent } from "../../lib/mod.ts";
import { defaultPortName, parsePortUrl } from "../../lib/net/port_url.ts";
import type { Flag } from "../command_line/command.ts";
import { announce } from "./messages.ts";

/** The help for a PORT argument. */
export const PORT_HELP =
  "a serial device, a URL such as tcp://localhost:8001 or sim:, or a port of the station file";

export const CALL_FLAG: Flag<string> = {
  short: "-c",
  value: "<call>",
  help: "your callsign (default: $AX_CALL, or the station file's)",
};

export const CONFIG_FLAG: Flag<string> = {
  value: "<file>",
  help: "the station file (default: $AX_CONFIG, or ~/.config/ax/station.yaml)",
};

export const PLUGIN_FLAG: Flag<string[]> = {
  value: "<script>",
  help: "load a script that registers a kind of port or a feature; repeat it for more",
  repeats: true,
};

export const DATA_FLAG: Flag<string> = {
  value: "<folder>",
  help:
    "where mail and the heard list are kept (default: the station file's, or ~/.local/share/ax)",
};

/** The port that a PORT argument stands for. */
export interface ChosenPort {
  readonly name: string;
  readonly entry: PortEntry;
  readonly fromFile: boolean;
}

/** The flags that {@link StationChoices} reads. */
interface ChoiceFlags {
  readonly call?: string;
  readonly config?: string;
  readonly plugin?: readonly string[];
}

/** What a command's flags, the environment and the station file say. The file is read last. */
export class StationChoices {
  readonly #flags: ChoiceFlags;
  #file: Promise<StationSettings | undefined> | undefined;

  constructor(flags: ChoiceFlags) {
    refuseStationFile(flags.call, "callsign");
    this.#flags = flags;
  }

  /** The station file, if there is one. */
  file(): Promise<StationSettings | undefined> {
    return this.#file ??= this.#readFile();
  }

  async #readFile(): Promise<StationSettings | undefined> {
    await this.#loadPlugins();
    const { findStationFile } = await import("../../lib/config/locations.ts");
    const path = findStationFile(this.#flags.config);
    if (path === undefined) return undefined;
    return (await import("../../lib/config/station_file.ts")).readSettings(path);
  }

  async #loadPlugins(): Promise<void> {
    for (const script of this.#flags.plugin ?? []) {
      await (await import("../../lib/station/apps/script.ts")).loadPlugin(script);
    }
  }

  async port(where: string): Promise<ChosenPort> {
    refuseStationFile(where, "port");
    await this.#loadPlugins();
    // A scheme that is not known yet may come from one of the station file's plugins.
    if (!isPortName(where) && !portKinds.has(parsePortUrl(where).scheme)) await this.file();
    const file = isPortName(where) ? await this.file() : undefined;
    if (!file) return { name: portName(where), entry: { url: where }, fromFile: false };
    if (Object.hasOwn(file.ports, where)) {
      return { name: where, entry: file.ports[where], fromFile: true };
    }
    const hint = suggest(where, Object.keys(file.ports));
    throw new UsageError(`the station file has no port named "${where}"; ${hint}`);
  }

  ports(wheres: readonly string[]): Promise<ChosenPort[]> {
    return Promise.all(wheres.map((where) => this.port(where)));
  }

  /** The ports of the station file that send in the place of these. */
  async senders(ports: readonly ChosenPort[]): Promise<ChosenPort[]> {
    const names = new Set(ports.flatMap(({ entry }) => written(entry, "txport") ?? []));
    for (const { name } of ports) names.delete(name);
    if (names.size > 0 && !await this.file()) {
      throw new UsageError(`txport: no port is named "${[...names][0]}"`);
    }
    // They are opened only to send, and act on nothing that they hear.
    return (await this.ports([...names])).map((port) => ({
      ...port,
      entry: { ...port.entry, exclude: ["*"] },
    }));
  }

  /** What to open in order to send on a port. */
  async portsFor(port: ChosenPort): Promise<Record<string, PortEntry>> {
    const ports = [port, ...await this.senders([port])];
    return Object.fromEntries(ports.map(({ name, entry }) => [name, sharedByDefault(entry)]));
  }

  /** The callsign to use on these ports. Where nothing reaches the air, a made-up one will do. */
  async call(ports: readonly PortEntry[]): Promise<string | undefined> {
    const given = this.#flags.call ?? (Deno.env.get("AX_CALL") || (await this.file())?.call);
    if (given !== undefined) return given;
    // One port's callsign is no licence to send on another.
    const ofPorts = ports.map((port) => written(port, "call"));
    if (ports.length > 0 && ofPorts.every(Boolean)) return ofPorts[0];
    const isSimulated = (port: PortEntry): boolean =>
      portKinds.of(port.url).isSimulated === true && written(port, "txport") === undefined;
    return ports.every(isSimulated) ? "N0CALL" : undefined;
  }

  /** The callsign for a command that has to send. */
  async ownCall(port: PortEntry): Promise<Address> {
    const call = this.#flags.call ?? written(port, "call") ?? await this.call([port]);
    if (call !== undefined) return Address.parse(call);
    throw new UsageError("nothing is sent without a callsign: give --call, or set AX_CALL");
  }
}

/**
 * A port for a command that may run beside a station of the same callsign. A modem on the network
 * does not tell of its other clients, as a serial device does.
 */
export function sharedByDefault(entry: PortEntry): PortEntry {
  const url = parsePortUrl(entry.url);
  const isShared = portKinds.of(url).isSharedByDefault && !("shared" in url.query);
  return isShared ? { shared: true, ...entry } : entry;
}

function refuseStationFile(given: string | undefined, what: string): void {
  if (!/^[^:?]*\.ya?ml$/i.test(given ?? "")) return;
  throw new UsageError(`"${given}" is not a ${what}: for a station file, write --config ${given}`);
}

function written(entry: PortEntry, key: "call" | "txport"): string | undefined {
  return entry[key] ?? parsePortUrl(entry.url).query[key];
}

/** Whether a PORT argument is a name, and not a device or a URL. */
export function isPortName(where: string): boolean {
  return /^(?!COM\d+$)[\w.-]+$/i.test(where);
}

/** The name of the port that a URL gives, such as `ttyUSB0`. */
export function portName(url: string): string {
  return defaultPortName(parsePortUrl(url));
}

/** The name that a URL's port has in a running station, as a station file could spell it. */
export function nameForUrl(url: string): string {
  return portName(url).replace(/[^\w.-]+/g, "-").slice(-60);
}

/** Tells the user what happens to ports, and what goes wrong. */
export function sayTrouble({ type, message }: StationEvent): void {
  if (type !== "connected" && type !== "disconnected" && type !== "port-ended") announce(message);
}
