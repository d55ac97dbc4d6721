import {
  Address,
  type Connection,
  type PortSettingsOptions,
  type RunningApp,
  Station,
  type StationOptions,
} from "@ax25/ax";
import { node } from "@ax25/ax/apps";
import { SimulatedChannel, VirtualClock } from "@ax25/ax/sim";
import { connectionPair } from "../../../lib/ax25/connection/connection_pair.ts";
import type { Written } from "../../../lib/base/schema.ts";
import type { NODE_SETTINGS } from "../../../lib/features/node/descriptor.ts";
import { Visit } from "../../support/visit.ts";

export const PASSWORD = "correct horse battery";

type Ports = Record<string, PortSettingsOptions>;

/** Stations in virtual time. Ports of the same name share a channel. */
export class Town {
  readonly clock = new VirtualClock();
  readonly log: string[] = [];
  readonly #channels = new Map<string, SimulatedChannel>();
  readonly #stations: Station[] = [];

  radio(name: string, settings: PortSettingsOptions = {}) {
    const channel = this.#channels.get(name) ??
      new SimulatedChannel({ clock: this.clock, bitrate: 9600 });
    this.#channels.set(name, channel);
    return channel.port(settings);
  }

  async station(call: string, ports: Ports, options: StationOptions = {}) {
    const radios = Object.entries(ports).map(([name, each]) => [name, this.radio(name, each)]);
    const station = await Station.open({
      call,
      clock: this.clock,
      ports: Object.fromEntries(radios),
      onEvent: ({ type, message }) => this.log.push(`${type} ${message}`),
      ...options,
    });
    this.#stations.push(station);
    return station;
  }

  /** The node HILL:N0NODE-1. */
  async hill(settings: Written<typeof NODE_SETTINGS> = {}, ports: Ports = { vhf: {}, uhf: {} }) {
    const station = await this.station("N0NODE-1", ports, { alias: "HILL" });
    return Object.assign(station, { app: station.addApp(node, { settings }) });
  }

  /** A station that has called the node. */
  async user(call = "N0USER", port = "vhf", dest = "HILL") {
    return new User(await (await this.station(call, { [port]: {} })).connect(dest), this);
  }

  /** A caller on no radio, as by telnet, who has read the welcome. */
  async local(app: RunningApp, { remote = "N0USER", sysop = false, guest = false } = {}) {
    const ends = { local: Address.parse("N0NODE-1"), remote: Address.lenient(remote) };
    const [near, far] = connectionPair({ ...ends, port: "telnet", incoming: true, sysop, guest });
    app.serve(near);
    const user = new User(far, this);
    return Object.assign(user, { welcome: await user.line() });
  }

  sleep(milliseconds: number) {
    return new Promise<void>((resolve) => this.clock.after(milliseconds, resolve));
  }

  close() {
    return Promise.all(this.#stations.map((station) => station.close()));
  }
}

export class User extends Visit {
  constructor(link: Connection, readonly town: Town) {
    super(link);
  }

  async line() {
    return (await this.upTo(/\n/)).trimEnd();
  }

  /** Sends a line, and gives the answer, which has ended when nothing more comes. */
  async say(text: string) {
    await this.link.writeLine(text);
    let answer = await this.upTo(/^[^]+$/);
    for (let seen = this.link.stats.received;; seen = this.link.stats.received) {
      await this.town.sleep(3000);
      if (this.link.stats.received === seen) return answer.trimEnd();
      answer += await this.upTo(/^[^]+$/);
    }
  }
}

/** A test in a town of its own, in which nothing may throw. */
export function townTest(name: string, work: (town: Town) => Promise<void>) {
  Deno.test(name, async () => {
    const town = new Town();
    await town.clock.run(() => work(town).finally(() => town.close()));
    const errors = town.log.filter((line) => line.startsWith("error"));
    if (errors.length > 0) throw new Error(errors.join("\n"));
  });
}
