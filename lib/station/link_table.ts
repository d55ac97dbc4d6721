import { ConnectionError } from "../core/carrier.ts";
import type { Clock } from "../core/clock.ts";
import type { Connection } from "../core/connection.ts";
import { AxError, UsageError } from "../core/errors.ts";
import { abortable, within } from "../core/wait.ts";
import type { Address } from "../frame/address.ts";
import type { Frame } from "../frame/frame.ts";
import { decodeXid, type Xid } from "../frame/xid.ts";
import type { LinkEvent } from "../link/link.ts";
import { answerEarlyXid, answerWithoutLink, isCall, isCommand } from "../link/no_link.ts";
import { addressed, type Route, routeBack } from "../link/outbox.ts";
import { guarded, type Report } from "./events.ts";
import { LinkDriver, type LinkDriverOptions } from "./link_driver.ts";
import { type Listener, Listeners, serve } from "./listeners.ts";
import { PeerMemory } from "./peer_memory.ts";
import type { StationPort } from "./port.ts";

const HOUR = 3_600_000;
/** How long an XID waits for its call, and a closed link's address is still answered for. */
const MINUTE = 60_000;
/** When a port closes, how long its links get to deliver their data, and then to hear a UA. */
const [DELIVERY_TIME, RELEASE_TIME] = [5000, 3000];

/** A station's links: finds the one that a frame belongs to, and answers where there is none. */
export class LinkTable {
  readonly listeners: Listeners = new Listeners();

  readonly #call: Address | undefined;
  readonly #clock: Clock;
  readonly #report: Report;
  readonly #links = new Map<string, LinkDriver>();
  /** How many incoming links there are on each port, and from each callsign on it. */
  readonly #callers = new Map<string, number>();
  readonly #closing = new WeakSet<StationPort>();
  readonly #speaks: PeerMemory<"2.0" | "no-xid">;
  readonly #earlyXids: PeerMemory<Xid>;
  readonly #recent: PeerMemory<true>;

  constructor(call: Address | undefined, clock: Clock, report: Report) {
    this.#call = call;
    this.#clock = clock;
    this.#report = report;
    this.#speaks = new PeerMemory(clock, HOUR);
    this.#earlyXids = new PeerMemory(clock, MINUTE);
    this.#recent = new PeerMemory(clock, MINUTE);
  }

  get connections(): Connection[] {
    return [...this.#links.values()].filter((each) => each.isUp).map((each) => each.connection);
  }

  async connect(
    port: StationPort,
    route: Route,
    { onReset, signal }: { onReset?: () => void; signal?: AbortSignal },
  ): Promise<Connection> {
    signal?.throwIfAborted();
    const key = linkKey(port, route.local, route.remote);
    // A link that was aborted may still wait for the answer to its DISC.
    const old = this.#links.get(key);
    if (old?.connection.state === "closed") await abortable(old.ended, signal);
    if (this.#closing.has(port)) throw new AxError(`port ${port.name} is closing`);
    if (this.#links.has(key)) {
      throw new AxError(
        `${route.local} has a link to ${route.remote} already; call from another SSID`,
      );
    }
    const peer = `${port.name} ${route.remote}`;
    const { ax25 } = port.settings;
    const known = this.#speaks.recall(peer);
    const modulo = ax25 === "2.0" || ax25 === "auto" && known === "2.0" ? 8 : 128;
    const outcome = Promise.withResolvers<void>();
    const driver = this.#add({ route, port, incoming: false, onReset }, (event) => {
      if (event.type === "xid-refused") this.#speaks.learn(peer, "no-xid");
      if (event.type === "connected" && event.modulo < modulo) this.#speaks.learn(peer, "2.0");
      if (event.type === "connected") outcome.resolve();
      if (event.type === "ended") {
        outcome.reject(new ConnectionError(event.reason, `${route.remote}`));
      }
    });
    const abort = (): void => driver.connection.abort();
    signal?.addEventListener("abort", abort);
    driver.drive((link) => link.call(modulo, known !== "no-xid"));
    try {
      await outcome.promise;
      return driver.connection;
    } catch (error) {
      throw signal?.aborted ? signal.reason : error;
    } finally {
      signal?.removeEventListener("abort", abort);
    }
  }

  /** Takes a frame that was heard and has passed its whole path. */
  receive(frame: Frame, port: StationPort): void {
    const { src, dest } = frame;
    if (frame.type === "UI" || port.muteReason || src.equals(dest)) return;
    if (!src.legal || !frame.via.every((hop) => hop.address.legal)) return;
    const key = linkKey(port, dest, src);
    if (this.#links.get(key)?.receive(frame)) return;
    const listener = this.listeners.find(dest, port.name);
    if (!listener && !this.#call?.equals(dest) && !this.#recent.recall(key)) return;
    if (listener && isCall(frame) && this.#admits(frame, port, listener)) {
      return this.#accept(frame, port, listener);
    }
    const { settings } = port;
    const negotiates = frame.type === "XID" && isCommand(frame) && settings.ax25 !== "2.0";
    const xid = listener && negotiates ? decodeXid(frame.info) : undefined;
    if (xid) this.#earlyXids.learn(key, xid);
    const answer = xid
      ? answerEarlyXid(xid, frame.pf, settings)
      : answerWithoutLink(frame, settings);
    // If the port cannot take it, the caller will ask again.
    if (answer) port.send(addressed(routeBack(frame), answer)).catch(() => {});
  }

  /** Ends a port's links politely, within a bounded time. */
  async closePort(port: StationPort): Promise<void> {
    this.#closing.add(port);
    await Promise.all(
      [...this.#links.values()].filter((each) => each.port === port).map(async (each) => {
        const wait = (limit: number, done: Promise<unknown>): Promise<unknown> =>
          within(this.#clock, port.state === "up" ? limit : 0, done, () => {});
        await wait(DELIVERY_TIME, each.connection.flush().catch(() => {}));
        each.hangUp();
        await wait(RELEASE_TIME, each.ended);
        each.drive((link) => link.end("local"));
      }),
    );
  }

  #admits(call: Frame, port: StationPort, { accept }: Listener): boolean {
    const { users, peruser, ax25 } = port.settings;
    const [inAll, fromCaller] = callerKeys(port, call.src).map((key) =>
      this.#callers.get(key) ?? 0
    );
    if (this.#closing.has(port) || inAll >= users || fromCaller >= peruser) return false;
    if (call.type === "SABME" && ax25 === "2.0") return false;
    if (!accept) return true;
    let accepted = false;
    const via = call.via.map((hop) => hop.address);
    guarded(this.#report, "an accept hook", port.name, () => {
      const verdict: unknown = accept({ local: call.dest, remote: call.src, via, port });
      accepted = verdict === true;
      return verdict instanceof Promise && verdict.then(() => {
        throw new UsageError("it must decide at once, and so cannot be async");
      });
    });
    return accepted;
  }

  #accept(call: Frame, port: StationPort, { handler }: Listener): void {
    const key = linkKey(port, call.dest, call.src);
    if (call.type === "SABME") this.#speaks.forget(`${port.name} ${call.src}`);
    const count = (change: number): void => {
      for (const each of callerKeys(port, call.src)) {
        const callers = (this.#callers.get(each) ?? 0) + change;
        if (callers > 0) this.#callers.set(each, callers);
        else this.#callers.delete(each);
      }
    };
    count(1);
    const driver = this.#add({ route: routeBack(call), port, incoming: true }, ({ type }) => {
      if (type === "ended") count(-1);
    });
    driver.drive((link, now) => link.accept(call, now, this.#earlyXids.recall(key)));
    this.#earlyXids.forget(key);
    guarded(
      this.#report,
      `serving ${call.src}`,
      port.name,
      () => serve(driver.connection, handler),
    );
  }

  #add(
    options: Pick<LinkDriverOptions, "route" | "port" | "incoming" | "onReset">,
    watch: (event: LinkEvent) => void,
  ): LinkDriver {
    const key = linkKey(options.port, options.route.local, options.route.remote);
    const onEvent = (event: LinkEvent): void => {
      if (event.type === "ended") {
        this.#links.delete(key);
        this.#recent.learn(key, true);
      }
      watch(event);
    };
    const driver = new LinkDriver({
      ...options,
      clock: this.#clock,
      report: this.#report,
      onEvent,
    });
    this.#links.set(key, driver);
    return driver;
  }
}

function linkKey(port: StationPort, local: Address, remote: Address): string {
  return `${local}>${remote} ${port.name}`;
}

function callerKeys(port: StationPort, caller: Address): string[] {
  return [` ${port.name}`, `${caller.call} ${port.name}`];
}
