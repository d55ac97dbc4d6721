import { UsageError } from "../base/errors.ts";
import { trackImport } from "../base/lazy_import.ts";
import { printable } from "../base/printable.ts";
import { unknownNameError } from "../base/schema.ts";
import type { Interface } from "../ports/interface.ts";
import { interfaceName, parsePortUrl, type PortUrl } from "../net/port_url.ts";
import { firstDifference, kindOfInterface, type PortKinds, settingsFor } from "../ports/table.ts";
import type { PortSettingsOptions } from "../ports/settings.ts";
import { Attachment } from "./attachment.ts";
import type { Report } from "./events.ts";
import type { Port } from "./port.ts";
import { type PortOwner, type PortPlan, StationPort } from "./station_port.ts";

/** A port's URL, an interface of one's own, or either of them with settings. */
export type PortOptions =
  | string
  | Interface
  | PortSettingsOptions & ({ url: string } | { interface: Interface });

/** A port whose options have been checked. */
export interface PlannedPort extends PortPlan {
  readonly source: PortUrl | Interface;
}

/** Checks a port's options without opening anything. Keys beside a URL overrule its query. */
export function planPort(name: string, options: PortOptions, kinds: PortKinds): PlannedPort {
  if (typeof options === "string") return planPort(name, { url: options }, kinds);
  if ("receive" in options) return planPort(name, { interface: options }, kinds);
  const { url, interface: own, ...keys } = { url: undefined, interface: undefined, ...options };
  const source = url === undefined ? own : parsePortUrl(url);
  if (!source) throw new UsageError(`port ${printable(name)} needs a url`);
  const written = { ..."query" in source ? source.query : {}, ...keys };
  const parts = "receive" in source ? undefined : source;
  const kind = "receive" in source ? kindOfInterface(() => source) : kinds.of(source);
  const settings = settingsFor(kind, written, parts?.scheme);
  return { name, source, url: parts, kind, written, settings };
}

/** Puts the named ports of a station first, in that order. The first is where calls go by default. */
export function orderPorts(ports: ReadonlyMap<string, Port>, names: readonly string[]): void {
  // A station shows its table's own map.
  const table = ports as Map<string, Port>;
  for (const name of new Set([...names, ...ports.keys()])) {
    const port = table.get(name);
    if (port && table.delete(name)) table.set(name, port);
  }
}

/** A station's ports by name. Those with the same address share one interface. */
export class PortTable {
  readonly ports: Map<string, StationPort> = new Map();
  readonly #owner: PortOwner;
  readonly #report: Report;
  readonly #attachments = new Map<string | Interface, Attachment>();

  constructor(owner: PortOwner, report: Report) {
    this.#owner = owner;
    this.#report = report;
  }

  /** Opens a port, which hears nothing until its attachment is started. */
  async add(plan: PlannedPort, signal?: AbortSignal): Promise<StationPort> {
    const { name, source, settings } = plan;
    if (this.ports.has(name)) throw new UsageError(`there is a port named ${name} already`);
    const key = "receive" in source ? source : interfaceName(source, settings.local);
    let attachment = this.#attachments.get(key);
    if (attachment && attachment.state !== "closed") this.#checkSharing(plan, attachment);
    else this.#attachments.set(key, attachment = await this.#attach(plan, signal));
    const port = new StationPort(plan, attachment, this.#owner);
    this.ports.set(name, port);
    try {
      if (port.state === "up") await port.applySettings();
    } catch (error) {
      await this.remove(port).catch(() => {});
      throw error;
    }
    return port;
  }

  async remove(port: StationPort): Promise<void> {
    port.retire();
    this.ports.delete(port.name);
    if (this.#portsOf(port.attachment).length > 0) return;
    for (const [key, each] of this.#attachments) {
      if (each === port.attachment) this.#attachments.delete(key);
    }
    await port.attachment.close();
  }

  named(name: string): StationPort {
    const port = this.ports.get(name);
    if (port) return port;
    throw unknownNameError("port", name, [...this.ports.keys()]);
  }

  /** The port to send on: the one named, or else the first gateway that can. */
  outgoing(name?: string): StationPort {
    const gateways = [...this.ports.values()].filter((each) => each.gateway);
    const port = name === undefined
      ? gateways.find((each) => !each.muteReason) ?? gateways[0]
      : this.named(name);
    if (!port) {
      throw new UsageError(
        `the station has no port${this.ports.size > 0 ? " that is a gateway" : ""}`,
      );
    }
    port.checkMaySend();
    return port;
  }

  async #attach(
    { name, source, kind, settings }: PlannedPort,
    signal?: AbortSignal,
  ): Promise<Attachment> {
    const own = "receive" in source;
    const iface = own
      ? source
      : await (await trackImport(kind.load())).createInterface(source, settings);
    const attachment: Attachment = new Attachment(own ? name : source.address, iface, {
      clock: this.#owner.clock,
      call: this.#owner.call,
      dropped: (cause, channel): void => {
        for (const port of this.#portsOf(attachment)) port.dropped(cause, channel);
      },
      heard: (reception): void => {
        for (const port of this.ports.values()) {
          if (port.attachment === attachment) port.heard(reception);
        }
      },
      reopened: (): void => {
        // A failure here takes the interface down again, and is reported as that.
        for (const port of this.#portsOf(attachment)) port.applySettings().catch(() => {});
      },
      report: (event): void =>
        this.#report({ ...event, port: this.#portsOf(attachment)[0]?.name ?? name }),
    });
    await attachment.open(signal);
    return attachment;
  }

  #checkSharing({ name, kind, settings }: PlannedPort, attachment: Attachment): void {
    for (const other of this.#portsOf(attachment)) {
      const both = `ports ${other.name} and ${name} are both on ${attachment.label}`;
      const channels = [settings.channel, other.settings.channel];
      if (channels[0] === channels[1] || channels.includes("all")) {
        throw new UsageError(`${both}: give each its own channel`);
      }
      const differs = firstDifference(kind, settings, other.settings);
      if (differs) throw new UsageError(`${both}: give them the same ${differs}`);
    }
  }

  #portsOf(attachment: Attachment): StationPort[] {
    return [...this.ports.values()].filter((port) => port.attachment === attachment);
  }
}
