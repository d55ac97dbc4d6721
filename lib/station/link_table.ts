import { ConnectionError } from "../ax25/connection/carrier.ts";
import type { Connection } from "../ax25/connection/connection.ts";
import type { Address } from "../ax25/frame/address.ts";
import type { Frame } from "../ax25/frame/frame.ts";
import { decodeXid, type Xid } from "../ax25/frame/xid.ts";
import type { LinkEvent } from "../ax25/link/events.ts";
import { answerEarlyXid, answerWithoutLink, isCall, isCommand } from "../ax25/link/no_link.ts";
import { addressed, type Route, routeBack } from "../ax25/link/outbox.ts";
import type { Clock } from "../base/clock.ts";
import { AxError } from "../base/errors.ts";
import { lazyImport } from "../base/lazy_import.ts";
import { RecentMap } from "../base/recent_map.ts";
import { abortable, type WaitOptions } from "../base/wait.ts";
import type { Admission } from "./admission.ts";
import type { Report } from "./events.ts";
import type { LinkDriver, LinkDriverOptions } from "./link_driver.ts";
import { disconnectInTime, whenUp } from "./link_ends.ts";
import { type PacketLink, PacketProtocols } from "./packet_links.ts";
import type { StationPort } from "./station_port.ts";

const loadDriver = lazyImport(() => import("./link_driver.ts"));

const MAX_PEERS = 1024;

const MINUTE = 60_000;
/** How long we remember that a peer lacks AX.25 2.2 or XID. */
const VERSION_MEMORY_MS = 60 * MINUTE;
/** How long an XID that came before its SABM is kept. */
const EARLY_XID_MEMORY_MS = MINUTE;
/** How long we still answer frames of a link that has ended. */
const ENDED_LINK_MEMORY_MS = MINUTE;
/** How long another program's silent link is assumed to be up: well over the usual T3. */
const FOREIGN_LINK_MEMORY_MS = 30 * MINUTE;

/**
 * Options of a call.
 *
 * @internal Public as part of `ConnectOptions`.
 */
export interface CallOptions extends WaitOptions {
  /** The PID that the connection sends and takes. Defaults to 0xF0, plain text. */
  pid?: number;
  /**
   * Makes the connection go on after a link reset, at which data may be lost, and is told of each.
   * Without it a reset ends the connection.
   */
  onReset?: () => void;
}

/** A station's links: finds the one that a frame belongs to, and answers where there is none. */
export class LinkTable {
  readonly protocols: PacketProtocols;

  readonly #admission: Admission;
  readonly #clock: Clock;
  readonly #report: Report;
  readonly #links = new Map<string, LinkDriver>();
  #Driver: typeof LinkDriver | undefined;

  readonly #peerVersions: PeerMemory<"2.0" | "no-xid">;
  readonly #earlyXids: PeerMemory<Xid>;
  readonly #endedLinks: PeerMemory<{ quietUntil: number }>;
  readonly #foreignLinks: PeerMemory<true>;

  constructor(admission: Admission, clock: Clock, report: Report) {
    this.protocols = new PacketProtocols(report);
    this.#admission = admission;
    this.#clock = clock;
    this.#report = report;
    this.#peerVersions = new PeerMemory(clock, VERSION_MEMORY_MS);
    this.#earlyXids = new PeerMemory(clock, EARLY_XID_MEMORY_MS);
    this.#endedLinks = new PeerMemory(clock, ENDED_LINK_MEMORY_MS);
    this.#foreignLinks = new PeerMemory(clock, FOREIGN_LINK_MEMORY_MS);
  }

  /** Loads the link layer, without which no link can be made. */
  async load(): Promise<void> {
    this.#Driver = (await loadDriver()).LinkDriver;
  }

  get connections(): Connection[] {
    return [...this.#links.values()].filter((each) => each.isUp).map((each) => each.connection);
  }

  async connect(
    port: StationPort,
    route: Route,
    { pid, onReset, signal }: CallOptions,
  ): Promise<Connection> {
    signal?.throwIfAborted();
    const key = linkKey(port, route.local, route.remote);
    // A link that was aborted may still wait for the answer to its DISC.
    const old = this.#links.get(key);
    if (old?.connection.state === "closed") await abortable(old.ended, signal);
    if (this.#links.has(key)) {
      throw new AxError(
        `${route.local} has a link to ${route.remote} already; call from another SSID`,
      );
    }
    const outcome = Promise.withResolvers<void>();
    const driver = this.#call({ route, port, pid, onReset }, (event) => {
      if (event.type === "connected") outcome.resolve();
      if (event.type === "ended") {
        outcome.reject(new ConnectionError(event.reason, `${route.remote}`));
      }
    });
    return await whenUp(driver.connection, outcome.promise, signal);
  }

  /** The link of a route. If there is none, it starts a call. */
  packetLink(port: StationPort, route: Route): PacketLink {
    const existing = this.#links.get(linkKey(port, route.local, route.remote));
    if (existing) return existing;
    const driver = this.#call({ route, port }, () => {});
    driver.startApp = (): boolean => false;
    return driver;
  }

  /** Takes a frame that was heard and has passed its whole path. */
  receive(frame: Frame, port: StationPort): void {
    const { src, dest } = frame;
    if (frame.type === "UI" || port.muteReason || port.engine || src.equals(dest)) return;
    if (!src.legal || !frame.via.every((hop) => hop.address.legal)) return;
    const key = linkKey(port, dest, src);
    if (this.#links.get(key)?.receive(frame) || port.excludes(src)) return;
    const listener = this.#admission.listenerFor(dest, port);
    const isOwn = this.#admission.isOwn(dest, port);
    if (!listener && !isOwn && !this.#endedLinks.get(key)) return;
    const { settings } = port;
    const call = { local: dest, remote: src, via: frame.via.map((hop) => hop.address), port };
    const isNeighbour = isOwn && this.protocols.expects(call);
    const listens = isNeighbour || listener !== undefined;
    const release = this.#answersFor(frame, port, listens) && port.claim(dest, src);
    if (!release) return;
    const isSupportedCall = frame.type === "SABM" ||
      frame.type === "SABME" && settings.ax25 !== "2.0";
    if (
      listens && isSupportedCall && this.#admission.admits(call, isNeighbour ? {} : listener ?? {})
    ) {
      const driver = this.#accept(frame, port, release);
      const serve = (): boolean => {
        if (!listener || isNeighbour && !this.#admission.accepts(call, listener)) return false;
        this.#admission.serve(driver.connection, port, listener);
        return true;
      };
      if (isNeighbour) driver.startApp = serve;
      else serve();
      return;
    }
    release();
    const negotiates = frame.type === "XID" && isCommand(frame) && settings.ax25 !== "2.0";
    const xid = listens && negotiates ? decodeXid(frame.info) : undefined;
    if (xid) this.#earlyXids.set(key, xid);
    const answer = xid
      ? answerEarlyXid(xid, frame.pf, settings)
      : answerWithoutLink(frame, settings);
    // If the port cannot take it, the caller will ask again.
    if (answer) port.send(addressed(routeBack(frame), answer)).catch(() => {});
  }

  /** Takes a frame that was sent, perhaps by another program that runs links on the same radio. */
  sent(frame: Frame, port: StationPort): void {
    if (frame.nr === undefined && !isCall(frame)) return;
    const key = linkKey(port, frame.src, frame.dest);
    const isOurs = this.#links.has(key) || !isCall(frame) && this.#endedLinks.get(key);
    if (
      isOurs ||
      !this.#admission.isOwn(frame.src, port) && !this.#admission.listenerFor(frame.src, port)
    ) return;
    this.#foreignLinks.set(key, true);
  }

  /** Disconnects a port's links, within a bounded time. */
  async closePort(port: StationPort): Promise<void> {
    const links = [...this.#links.values()].filter((each) => each.port === port.name);
    await Promise.all(links.map((each) => disconnectInTime(each, port, this.#clock)));
  }

  /** Whether a frame that no link has taken is ours to answer, and not another program's. */
  #answersFor(frame: Frame, port: StationPort, listens: boolean): boolean {
    const key = linkKey(port, frame.dest, frame.src);
    if (this.#foreignLinks.get(key) && !(listens && isCall(frame))) return false;
    const { shared } = port.settings;
    if (!shared && !port.attachment.iface.shared) return true;
    // A modem does not show us what its other clients send, so any link may be theirs.
    const needsNoLink = isCall(frame) || frame.type === "XID" || frame.type === "TEST";
    return listens && (needsNoLink || !shared) || !isCall(frame) && !!this.#endedLinks.get(key);
  }

  #call(
    options: Pick<LinkDriverOptions, "route" | "port" | "pid" | "onReset">,
    watch: (event: LinkEvent) => void,
  ): LinkDriver {
    const { port, route } = options;
    if (port.closing) throw new AxError(`port ${port.label} is closing`);
    const release = port.claim(route.local, route.remote);
    if (!release) {
      throw new AxError(
        `another program has a link from ${route.local} to ${route.remote}; call from another SSID`,
      );
    }
    const peer = `${port.name} ${route.remote}`;
    const { ax25 } = port.settings;
    const known = this.#peerVersions.get(peer);
    const modulo = ax25 === "2.0" || ax25 === "auto" && known === "2.0" ? 8 : 128;
    const driver = this.#add({ ...options, incoming: false }, (event) => {
      if (event.type === "ended") release();
      if (event.type === "xid-refused") this.#peerVersions.set(peer, "no-xid");
      if (event.type === "connected" && event.modulo < modulo) this.#peerVersions.set(peer, "2.0");
      watch(event);
    });
    const previous = this.#endedLinks.get(linkKey(port, route.local, route.remote));
    driver.drive((link) => link.call(modulo, known !== "no-xid", previous?.quietUntil));
    return driver;
  }

  #accept(call: Frame, port: StationPort, release: () => void): LinkDriver {
    const key = linkKey(port, call.dest, call.src);
    if (call.type === "SABME") this.#peerVersions.delete(`${port.name} ${call.src}`);
    const uncount = this.#admission.count(port, call.src);
    const driver = this.#add({ route: routeBack(call), port, incoming: true }, ({ type }) => {
      if (type !== "ended") return;
      uncount();
      release();
    });
    driver.drive((link, now) => link.accept(call, now, this.#earlyXids.get(key)));
    this.#earlyXids.delete(key);
    return driver;
  }

  #add(
    options: Pick<LinkDriverOptions, "route" | "port" | "incoming" | "pid" | "onReset">,
    watch: (event: LinkEvent) => void,
  ): LinkDriver {
    const key = linkKey(options.port, options.route.local, options.route.remote);
    const onEvent = (event: LinkEvent): void => {
      if (event.type === "connected") {
        const isNetwork = (): boolean => driver.startApp !== undefined;
        this.#admission.sessions.open(driver.connection, { type: "link", isNetwork });
      }
      if (event.type === "ended") {
        this.#links.delete(key);
        this.#endedLinks.set(key, { quietUntil: driver.quietUntil });
      }
      watch(event);
    };
    if (!this.#Driver) throw new AxError("this station was opened without links");
    const driver = new this.#Driver({
      ...options,
      clock: this.#clock,
      report: this.#report,
      protocols: this.protocols,
      onEvent,
    });
    this.#links.set(key, driver);
    this.#foreignLinks.delete(key);
    return driver;
  }
}

function linkKey(port: StationPort, local: Address, remote: Address): string {
  return `${local}>${remote} ${port.name}`;
}

/** Facts about peers, each forgotten after a time because peers change and guesses can be wrong. */
class PeerMemory<T> {
  readonly #clock: Clock;
  readonly #lifetime: number;
  readonly #facts = new RecentMap<string, { fact: T; until: number }>(MAX_PEERS);

  constructor(clock: Clock, lifetime: number) {
    this.#clock = clock;
    this.#lifetime = lifetime;
  }

  get(peer: string): T | undefined {
    const known = this.#facts.get(peer);
    return known && this.#clock.now() < known.until ? known.fact : undefined;
  }

  set(peer: string, fact: T): void {
    this.#facts.set(peer, { fact, until: this.#clock.now() + this.#lifetime });
  }

  delete(peer: string): void {
    this.#facts.delete(peer);
  }
}
