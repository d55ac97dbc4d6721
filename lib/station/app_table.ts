import type { Clock } from "../base/clock.ts";
import type { Connection } from "../ax25/connection/connection.ts";
import { UsageError } from "../base/errors.ts";
import type { Address } from "../ax25/frame/address.ts";
import type { AppOptions, PublicNames, RunningApp, StartedApp } from "./app.ts";
import { AppRunner } from "./app_runner.ts";
import { startTracked } from "./app_tracking.ts";
import { guarded, type Report } from "./events.ts";
import type { IncomingCall, Listener, Listeners } from "./listeners.ts";
import type { SessionList } from "./session_list.ts";
import type { StationPort } from "./station_port.ts";
import { type Subscription, subscription } from "./subscription.ts";

/** What an app asks for. */
export interface AppPlan extends Pick<AppOptions, "ports" | "accept">, PublicNames {
  readonly name: string;
  /** The addresses that it may have, the best first. */
  readonly wanted: readonly Address[];
}

interface Entry extends AppPlan {
  readonly listener: Listener;
  readonly started: StartedApp;
  readonly addresses: Map<string, Address>;
  readonly listening: Map<string, Subscription[]>;
}

/** A station's apps, and which address each has on each port. */
export class AppTable {
  readonly #listeners: Listeners;
  readonly #sessions: SessionList;
  readonly #report: Report;
  readonly #clock: Clock;
  readonly #entries = new Map<RunningApp, Entry>();
  /** These include the apps that were removed and still have callers. */
  readonly #runners = new Set<AppRunner>();

  constructor(listeners: Listeners, sessions: SessionList, report: Report, clock: Clock) {
    this.#listeners = listeners;
    this.#sessions = sessions;
    this.#report = report;
    this.#clock = clock;
  }

  get apps(): RunningApp[] {
    return [...this.#entries.keys()];
  }

  /** Starts an app on those of `ports` that it asks for. If that throws, nothing has changed. */
  add(plan: AppPlan, ports: readonly string[], start: () => StartedApp): RunningApp {
    const { name, alias, quality, service } = plan;
    this.#checkFixedAddress(plan);
    const own = ports.filter((port) => runsOn(plan, port));
    for (const port of own) this.#freeAddress(plan, port);
    const started = startTracked(name, start);
    const runner = new AppRunner(name, started, this.#report, this.#clock);
    const handler = (caller: Connection): Promise<void> => {
      this.#sessions.open(caller).app = name;
      return runner.serve(caller);
    };
    const accept = (call: IncomingCall): boolean =>
      [plan, started].every((each) => !each.accept || each.accept(call) === true);
    const listener = { handler, accept, app: name };
    const entry: Entry = { ...plan, listener, started, addresses: new Map(), listening: new Map() };
    const remove = (): void => {
      this.#entries.delete(app);
      for (const port of entry.addresses.keys()) unbind(entry, port);
      runner.retire().then(() => this.#runners.delete(runner));
    };
    const names = { name, alias, quality, service, addresses: entry.addresses };
    const app = { ...names, accepts: accept, serve: handler, ...subscription(remove) };
    this.#entries.set(app, entry);
    this.#runners.add(runner);
    for (const port of own) this.#bind(entry, port);
    return app;
  }

  /** The rule that would refuse this caller now. Callers of a removed app may finish. */
  ruleAgainst(name: string, caller: Address, port: StationPort | undefined): string | undefined {
    const entries = [...this.#entries.values()].filter((entry) => entry.name === name);
    const isElsewhere = (port: string): boolean =>
      entries.length > 0 && !entries.some((entry) => runsOn(entry, port));
    if (port && (!port.shows(name) || isElsewhere(port.name))) {
      return `app ${name} is not offered on the port`;
    }
    let excluded = false;
    guarded(this.#report, `app ${name}'s excludes`, port?.name ?? "", () => {
      excluded = entries.length > 0 &&
        entries.every(({ started }) => started.excludes?.(caller) === true);
    });
    return excluded ? `app ${name} excludes ${caller}` : undefined;
  }

  portAdded(port: string): void {
    // Those with no choice of address go first.
    const entries = [...this.#entries.values()].sort((a, b) => a.wanted.length - b.wanted.length);
    for (const entry of entries.filter((each) => runsOn(each, port))) {
      guarded(this.#report, `adding app ${entry.name}`, port, () => this.#bind(entry, port));
    }
  }

  portRemoved(port: string): void {
    for (const entry of this.#entries.values()) unbind(entry, port);
  }

  /** Removes every app, and stops it within a bounded time. */
  async close(): Promise<void> {
    for (const app of this.apps) app.close();
    await Promise.all([...this.#runners].map((runner) => runner.shutDown()));
  }

  #bind(entry: Entry, port: string): void {
    const address = this.#freeAddress(entry, port);
    const names = entry.alias?.equals(address) === false ? [address, entry.alias] : [address];
    const listener = { ...entry.listener, ports: [port] };
    entry.listening.set(port, names.map((name) => this.#listeners.add(name, listener)));
    entry.addresses.set(port, address);
  }

  #freeAddress({ name, wanted, alias }: AppPlan, port: string): Address {
    const rival = alias && this.#listeners.find(alias, port);
    if (rival) throw clash(name, rival.app, `${alias} on port ${port}`, "alias");
    const free = wanted.find((address) => !this.#listeners.find(address, port));
    if (free) return free;
    const [first] = wanted;
    if (wanted.length === 1) {
      throw clash(name, this.#listeners.find(first, port)?.app, `${first} on port ${port}`);
    }
    throw new UsageError(
      `every SSID of ${first.call} is taken on port ${port}; give app ${name} another call`,
    );
  }

  /** Finds a clash that would otherwise show only when a port is added. */
  #checkFixedAddress({ name, wanted, ports }: AppPlan): void {
    if (ports || wanted.length > 1) return;
    for (const other of this.#entries.values()) {
      const same = other.wanted.length === 1 && other.wanted[0].equals(wanted[0]);
      if (same && other.ports?.length !== 0) throw clash(name, other.name, `${wanted[0]}`);
    }
  }
}

function runsOn({ ports }: AppPlan, port: string): boolean {
  return ports?.includes(port) ?? true;
}

function unbind({ listening, addresses }: Entry, port: string): void {
  listening.get(port)?.forEach((each) => each.close());
  listening.delete(port);
  addresses.delete(port);
}

function clash(
  name: string,
  other: string | undefined,
  where: string,
  key: string = "ssid",
): UsageError {
  const holder = other === undefined ? "a listener" : `app ${other}`;
  return new UsageError(`app ${name} and ${holder} both want ${where}; give one another ${key}`);
}
