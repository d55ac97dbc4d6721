import { callOwnApp } from "../../station/apps/own_app.ts";
import type { Connection } from "../../ax25/connection/connection.ts";
import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { Address } from "../../ax25/frame/address.ts";
import type { RunningApp } from "../../station/app.ts";
import type { Station } from "../../station/station.ts";
import { type Subscription, subscription } from "../../station/subscription.ts";
import { isCongested } from "../common/air_backlog.ts";
import { type StationView, viewStation } from "../common/station_view.ts";
import type { Controls, DialOptions, Target, Watcher } from "./controls.ts";
import type { EventFeed } from "./event_feed.ts";

/** The controls of a station in this process. */
export class LocalControls implements Controls {
  readonly lost: Promise<void> = new Promise(() => {});
  readonly #station: Station;
  readonly #events: EventFeed;

  constructor(station: Station, events: EventFeed) {
    this.#station = station;
    this.#events = events;
  }

  view(): Promise<StationView> {
    return Promise.try(() => viewStation(this.#station));
  }

  watch(watcher: Watcher): Promise<Subscription> {
    const both = [
      this.#events.follow((event) => watcher.event(event)),
      this.#station.router.watch((packet) => watcher.packet(packet)),
    ];
    return Promise.resolve(subscription(() => both.forEach((each) => each.close())));
  }

  async connect(target: Target, { signal, onReset }: DialOptions = {}): Promise<Connection> {
    const { dest, port, via, call } = target;
    const app = port === undefined && !via ? this.#appCalled(dest) : undefined;
    if (!app) {
      const options = { port, via, call, by: "sysop", signal, onReset } as const;
      return this.#hold(await this.#station.connect(dest, options));
    }
    const remote = Address.parse(call ?? `${this.#station.call}`);
    const [local = remote] = app.addresses.values();
    return callOwnApp(app, { local, remote, port: "console", sysop: true });
  }

  answer(call: string, take: (connection: Connection) => void): Promise<Subscription> {
    const handler = (connection: Connection): Promise<unknown> => {
      take(this.#hold(connection));
      return connection.closed;
    };
    return Promise.try(() => this.#station.listen(handler, { call }));
  }

  async sendUI({ dest, port, via, call }: Target, info: Uint8Array): Promise<void> {
    const ports = [...this.#station.ports.values()];
    const outgoing = ports.find(({ name, gateway }) =>
      port === undefined ? gateway : name === port
    );
    if (outgoing && isCongested(outgoing)) {
      throw new UsageError(`${outgoing.name} has a minute of frames waiting; try again later`);
    }
    await this.#station.sendUI(dest, info, { port, via, call });
  }

  drop(name: number | string): Promise<number> {
    const sessions = this.#station.sessions;
    const found = sessions.find(`${name}`);
    if (found.length === 0) {
      const kind = /^\d+$/.test(`${name}`) ? "number " : "";
      return Promise.reject(
        new UsageError(`the station has no user ${kind}${printable(`${name}`)}`),
      );
    }
    const rows = found.filter(({ parent }) => !parent || !found.includes(parent));
    for (const session of rows) sessions.drop(session, "the sysop asked for it at a console");
    return Promise.resolve(rows.length);
  }

  #hold(connection: Connection): Connection {
    return this.#station.sessions.heldBy("console", connection);
  }

  #appCalled(dest: string): RunningApp | undefined {
    const { apps, alias, call } = this.#station;
    const is = (name: unknown): boolean =>
      name !== undefined && `${name}`.toUpperCase() === dest.toUpperCase().replace(/-0$/, "");
    const answers = (address: Address): boolean =>
      is(address) || is(alias) && !!call?.equals(address);
    return apps.find((app) =>
      is(app.name) || is(app.alias) || app.addresses.values().some(answers)
    );
  }
}
