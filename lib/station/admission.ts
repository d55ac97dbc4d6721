import type { Connection } from "../ax25/connection/connection.ts";
import { serve } from "../ax25/connection/serve.ts";
import type { Address } from "../ax25/frame/address.ts";
import type { Clock } from "../base/clock.ts";
import { messageOf, UsageError } from "../base/errors.ts";
import { type RefusalLog, refusalLog } from "../base/throttled_log.ts";
import { guarded, type Report } from "./events.ts";
import { type IncomingCall, type Listener, Listeners } from "./listeners.ts";
import type { Port } from "./port.ts";
import type { SessionList } from "./session_list.ts";
import type { StationPort } from "./station_port.ts";
import type { Subscription } from "./subscription.ts";

/** Caps the airtime of a greeting file, which another program may write. */
const MAX_GREETING_LENGTH = 4096;

/** Decides which calls a station takes, by its listeners and each port's rules, and serves them. */
export class Admission {
  readonly listeners: Listeners = new Listeners();
  readonly sessions: SessionList;

  readonly #call: Address | undefined;
  readonly #clock: Clock;
  readonly #refusalLogs = new WeakMap<StationPort, RefusalLog>();
  readonly #report: Report;
  /** How many incoming links there are on each port, and from each callsign on it. */
  readonly #callers = new Map<string, number>();
  #alias: Address | undefined;

  constructor(call: Address | undefined, sessions: SessionList, clock: Clock, report: Report) {
    this.sessions = sessions;
    this.#clock = clock;
    this.#call = call;
    this.#report = report;
  }

  get alias(): Address | undefined {
    return this.#alias;
  }

  setAlias(alias: Address | undefined): void {
    this.#alias = alias;
    this.listeners.onChange.forEach((notify) => notify());
  }

  /** Whether an address stands for the station itself on a port. */
  isOwn(address: Address, port: StationPort): boolean {
    if (!this.#call) return false;
    return this.#call.equals(address) || this.#alias?.equals(address) || port.isNamed(address);
  }

  /** Who answers an address. The aliases and a port's own call lead to the station's listener. */
  listenerFor(address: Address, port: StationPort): Listener | undefined {
    const { listeners } = this;
    const listener = listeners.find(address, port.name) ??
      (this.#call && this.isOwn(address, port) ? listeners.find(this.#call, port.name) : undefined);
    return listener?.app === undefined || port.shows(listener.app) ? listener : undefined;
  }

  /** Adds a listener, unless the address is taken, directly or as an alias of an app's address. */
  listen(
    address: Address,
    listener: Listener,
    ports: ReadonlyMap<string, StationPort>,
  ): Subscription {
    for (const [name, port] of ports) {
      const app = (listener.ports?.includes(name) ?? true) && this.listenerFor(address, port)?.app;
      if (app) throw new UsageError(`app ${app} listens on ${address} already`);
    }
    return this.listeners.add(address, listener);
  }

  /** Every address that is answered on a port. */
  addressesOn(port: StationPort): Address[] {
    if (!port.settings.incoming || port.muteReason) return [];
    const all = [...this.listeners.addresses, ...port.names, ...this.#alias ? [this.#alias] : []];
    return [...new Map(all.map((address) => [`${address}`, address])).values()]
      .filter((address) => this.listenerFor(address, port));
  }

  admits(call: IncomingCall & { port: StationPort }, hook: Pick<Listener, "accept">): boolean {
    const { port, remote } = call;
    const { users, peruser } = port.settings;
    const [inAll, fromCaller] = callerKeys(port, remote).map((key) => this.#callers.get(key) ?? 0);
    if (port.closing || port.ruleAgainst(remote, call.node)) return false;
    if (port.limit.pause) return false;
    if (inAll < users && fromCaller < peruser) return this.accepts(call, hook);
    this.logRefusal(port, remote, inAll < users ? `peruser: ${peruser}` : `users: ${users}`);
    return false;
  }

  /** Logs that a call was refused at a limit. The log is throttled for each port. */
  logRefusal(port: StationPort, caller: Address, limit: string): void {
    const say = (text: string): void =>
      this.#report({ type: "notice", message: `${port.name}: ${text}`, port: port.name });
    const log = this.#refusalLogs.get(port) ?? refusalLog(say, this.#clock);
    this.#refusalLogs.set(port, log);
    log(caller, limit);
  }

  accepts(call: IncomingCall, { accept }: Pick<Listener, "accept">): boolean {
    if (!accept) return true;
    let accepted = false;
    guarded(this.#report, "an accept hook", call.port.name, () => {
      const verdict: unknown = accept(call);
      accepted = verdict === true;
      return verdict instanceof Promise && verdict.then(() => {
        throw new UsageError("it must decide at once, and so cannot be async");
      });
    });
    return accepted;
  }

  /** Counts a caller against the port's limits, and gives the function that ends that. */
  count(port: StationPort, caller: Address): () => void {
    const add = (change: number): void => {
      for (const key of callerKeys(port, caller)) {
        const callers = (this.#callers.get(key) ?? 0) + change;
        if (callers > 0) this.#callers.set(key, callers);
        else this.#callers.delete(key);
      }
    };
    add(1);
    return (): void => add(-1);
  }

  serve(connection: Connection, port: StationPort, { handler }: Listener): void {
    const { local } = connection;
    const greets = this.isOwn(local, port) && getsGreeting(port, local, this.#alias);
    const greeted = async (): Promise<unknown> => {
      await greet(connection, port, this.#report);
      return handler(connection);
    };
    guarded(
      this.#report,
      `serving ${connection.remote}`,
      port.name,
      () => serve(connection, greets ? greeted : handler),
    );
  }
}

function callerKeys(port: StationPort, caller: Address): string[] {
  return [` ${port.name}`, `${caller.call} ${port.name}`];
}

/** Whether a caller of one of the station's own addresses gets the port's greeting. */
function getsGreeting(
  { settings, aliases }: Port,
  called: Address,
  stationAlias?: Address,
): boolean {
  if (settings.greeting === undefined && settings.greetingfile === undefined) return false;
  const kind = [...aliases, stationAlias].some((alias) => alias?.equals(called)) ? "alias" : "call";
  return settings.greet === "both" || settings.greet === kind;
}

/** Sends the port's greeting. If its file cannot be read, the `greeting` text is sent. */
async function greet(caller: Connection, port: Port, report: Report): Promise<void> {
  const { greeting = "", greetingfile } = port.settings;
  let text = greeting;
  try {
    if (greetingfile) {
      text = await (await import("../base/text_file.ts")).readTextFile(greetingfile);
    }
  } catch (error) {
    const message = `${port.name}: no greeting from the file: ${messageOf(error)}`;
    report({ type: "error", message, port: port.name, error });
  }
  if (text.trim() !== "") await caller.writeLine(text.slice(0, MAX_GREETING_LENGTH).trimEnd());
}
