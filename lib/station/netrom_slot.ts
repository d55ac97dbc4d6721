import type { Clock } from "../base/clock.ts";
import { section, validate } from "../base/schema.ts";
import { SerialQueue } from "../base/serial_queue.ts";
import type { Address } from "../ax25/frame/address.ts";
import {
  type NetRomOptions,
  netRomSchema,
  type NetRomSettings,
  spelt,
} from "../protocols/netrom/settings.ts";
import type { Admission } from "./admission.ts";
import type { RunningApp } from "./app.ts";
import { guarded, type Report } from "./events.ts";
import type { NetRom } from "./netrom.ts";
import type { ConnectOptions } from "./options.ts";
import type { PacketLink, PacketProtocol } from "./packet_links.ts";
import type { StationPort } from "./station_port.ts";
import type { Router } from "./router.ts";
import type { Subscription } from "./subscription.ts";

/** What NET/ROM needs of a station. */
export interface NetRomHost {
  readonly station: {
    readonly alias: Address | undefined;
    readonly apps: readonly RunningApp[];
    readonly clock: Clock;
    readonly data: string | undefined;
    readonly router: Router;
    carry(pid: number, protocol: PacketProtocol): Subscription;
    packetLink(dest: Address, options: ConnectOptions): PacketLink;
  };
  readonly call: Address;
  readonly admission: Admission;
  readonly report: Report;
}

/** {@link NetRom}, with the side that only the station uses. */
export interface NetRomService extends NetRom {
  /** Runs on these ports and no others, as their settings now say. */
  configure(settings: NetRomSettings, ports: readonly StationPort[]): void;
  /** Ends the circuits politely, within a bounded time, and saves the table. */
  close(): Promise<void>;
}

type Starter = (
  host: NetRomHost,
  settings: NetRomSettings,
) => NetRomService | Promise<NetRomService>;

let starter: Starter | undefined;

/** Says how to load the service, which is of a higher layer than the station. */
export function registerNetRom(start: Starter): void {
  starter = start;
}

export function checkNetRom(netrom: NetRomOptions | false = {}): NetRomSettings | false {
  return netrom !== false && validate(section({ netrom: netRomSchema }), { netrom: spelt(netrom) })
    .netrom;
}

/** Starts NET/ROM once a port wants it, and keeps it told of the ports and settings. */
export class NetRomSlot {
  service: NetRomService | undefined;

  readonly #host: NetRomHost;
  readonly #ports = new Set<StationPort>();
  #settings: NetRomSettings | false = false;
  readonly #updates = new SerialQueue();

  constructor(host: NetRomHost) {
    this.#host = host;
  }

  configure(settings: NetRomSettings | false): Promise<void> {
    this.#settings = settings;
    return this.#update();
  }

  addPort(port: StationPort): Promise<void> {
    this.#ports.add(port);
    port.onSettings.add(() => guarded(this.#host.report, "NET/ROM", port.name, this.#update));
    return this.#update();
  }

  removePort(port: StationPort): Promise<void> {
    this.#ports.delete(port);
    return this.#update();
  }

  readonly #update = (): Promise<void> =>
    this.#updates.run(async () => {
      const settings = this.#settings;
      const ports = [...this.#ports].filter((port) => port.settings.quality > 0);
      if (settings) {
        if (ports.length > 0) this.service ??= await starter?.(this.#host, settings);
        this.service?.configure(settings, ports);
      } else {
        await this.service?.close();
        this.service = undefined;
      }
    });
}
