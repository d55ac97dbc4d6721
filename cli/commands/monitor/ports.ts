import { printable } from "../../../lib/base/printable.ts";
import { portKinds } from "../../../lib/features/port_kinds.ts";
import type { Packet, PortOptions } from "../../../lib/mod.ts";
import { interfaceName, parsePortUrl } from "../../../lib/net/port_url.ts";
import { type ChosenPort, portName } from "../../common/station_options.ts";

/** The PORT arguments of `ax monitor`: how each is opened, and what its frames' port is called. */
export class MonitoredPorts {
  /** A URL is on every channel, unless it names one. */
  readonly options: Record<string, PortOptions> = {};
  /** The interfaces, of which several ports may share one. */
  readonly addresses: readonly string[];
  /** The paths of the captures that are replayed. */
  readonly files: readonly string[];
  /** Empty with one interface, where the channel's number says all. */
  readonly #names = new Map<string, string>();
  /** The station file's ports, each of which is one channel and has a name of its own. */
  readonly #fromFile = new Set<string>();

  constructor(ports: readonly ChosenPort[]) {
    const parts = ports.map(({ entry }) => parsePortUrl(entry.url));
    // A table of partners has no host in its URL, and is known by its local port.
    const addresses = parts.map((url, i) =>
      interfaceName(url, url.target === "" ? ports[i].entry.local ?? url.query.local : undefined)
    );
    this.addresses = [...new Set(addresses)];
    this.files = parts.filter((url) => portKinds.of(url).isReplay).map(({ target }) => target);
    const distinct = new Set(this.addresses.map(portName)).size === this.addresses.length;
    for (const [i, { name, entry, fromFile }] of ports.entries()) {
      if (fromFile) {
        this.options[name] = entry;
        this.#fromFile.add(name);
        continue;
      }
      const { url } = entry;
      const [address, { query }] = [addresses[i], parts[i]];
      this.options[url] = "channel" in query ? url : { url, channel: "all" };
      if (this.addresses.length === 1) continue;
      this.#names.set(url, printable(distinct ? portName(url) : address));
    }
  }

  get nameWidth(): number {
    return Math.max(1, ...[...this.#names.values(), ...this.#fromFile].map((name) => name.length));
  }

  /** The packet with the port's name as it is shown: `0`, or `ttyUSB0` and `ttyUSB0/1`. */
  named(packet: Packet): Packet {
    if (packet.origin !== undefined) return { ...packet, port: packet.origin };
    if (this.#fromFile.has(packet.port)) return packet;
    const name = this.#names.get(packet.port);
    const { channel } = packet;
    if (name === undefined) return { ...packet, port: `${channel}` };
    return { ...packet, port: channel === 0 ? name : `${name}/${channel}` };
  }
}
