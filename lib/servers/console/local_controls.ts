import type { Connection } from "../../ax25/connection/connection.ts";
import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { type Destination, dial } from "../../station/dialler.ts";
import { findApp, localApps } from "../../station/local_apps.ts";
import type { Station } from "../../station/station.ts";
import { type Subscription, subscription } from "../../station/subscription.ts";
import { type StationView, viewStation } from "../common/station_view.ts";
import { isCongested } from "../common/transmit_rules.ts";
import type { Controls, DialOptions, Target, Watcher } from "./controls.ts";
import type { EventFeed } from "./event_feed.ts";

const CONSOLE = "console";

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

  connect(target: Target, { signal, onReset }: DialOptions = {}): Promise<Connection> {
    const options = { call: target.call, by: "sysop", holder: CONSOLE, signal, onReset } as const;
    return dial(this.#station, this.#destination(target), options);
  }

  answer(call: string, take: (connection: Connection) => void): Promise<Subscription> {
    const handler = (connection: Connection): Promise<unknown> => {
      take(this.#station.sessions.heldBy(CONSOLE, connection));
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
      const error = new UsageError(`the station has no user ${kind}${printable(`${name}`)}`);
      return Promise.reject(error);
    }
    const rows = found.filter(({ parent }) => !parent || !found.includes(parent));
    for (const session of rows) sessions.drop(session, "the sysop asked for it at a console");
    return Promise.resolve(rows.length);
  }

  #destination({ dest, port, via }: Target): Destination {
    const caller = { port: CONSOLE, sysop: true };
    const found = port === undefined && !via &&
      findApp(localApps(this.#station, caller), dest, this.#station);
    return found
      ? { type: "app", app: found.app, address: found.addresses[0], caller }
      : { type: "station", name: dest, port, via };
  }
}
