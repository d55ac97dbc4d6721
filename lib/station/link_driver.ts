import {
  type Carrier,
  type CarrierEvents,
  ConnectionError,
  type LinkStats,
} from "../ax25/connection/carrier.ts";
import { Alarm } from "../base/alarm.ts";
import { hexByte } from "../base/bytes.ts";
import type { Clock } from "../base/clock.ts";
import { Connection } from "../ax25/connection/connection.ts";
import type { Address } from "../ax25/frame/address.ts";
import { PID_TEXT } from "../ax25/frame/control.ts";
import type { Frame } from "../ax25/frame/frame.ts";
import type { LinkEnd, LinkEvent } from "../ax25/link/events.ts";
import { Link } from "../ax25/link/link.ts";
import type { Route } from "../ax25/link/outbox.ts";
import type { Payload } from "../ax25/link/reassembler.ts";
import { guarded, type Report, type StationEvent } from "./events.ts";
import { reportConnected, reportEnded } from "./link_ends.ts";
import type { PacketLink, PacketProtocols } from "./packet_links.ts";
import type { StationPort } from "./station_port.ts";

export interface LinkDriverOptions {
  readonly route: Route;
  readonly port: StationPort;
  readonly incoming: boolean;
  readonly clock: Clock;
  readonly report: Report;
  readonly protocols: PacketProtocols;
  readonly pid?: number;
  readonly onReset?: () => void;
  /** Told of each event of the link, before the connection is. */
  readonly onEvent: (event: LinkEvent) => void;
}

/** With more than this many bytes unsent, a link drops the packets that it is given. */
const MAX_PACKET_QUEUE = 64 * 1024;

/** Runs one link on a port and a clock, and carries a `Connection` and packets on it. */
export class LinkDriver implements Carrier, PacketLink {
  readonly connection: Connection;
  readonly port: string;
  readonly local: Address;
  readonly remote: Address;
  /** Gives the reason once the link has ended and its last frames are queued. */
  readonly ended: Promise<LinkEnd>;
  /** Whether the link has come up. */
  isUp = false;
  /** Set while the link carries only packets. When text arrives, it tries to start an app. */
  startApp: (() => boolean) | undefined;

  readonly #options: LinkDriverOptions;
  readonly #port: StationPort;
  readonly #link: Link;
  readonly #alarm: Alarm;
  readonly #end: (reason: LinkEnd) => void;
  #events: CarrierEvents | undefined;
  #loggedUnknownPid = false;

  constructor(options: LinkDriverOptions) {
    const { route, port, incoming, pid, onReset } = this.#options = options;
    const { settings, air, access, sysop } = this.#port = port;
    this.port = port.name;
    this.local = route.local;
    this.remote = route.remote;
    const survivesReset = onReset !== undefined;
    const wake = (): void => this.#schedule();
    this.#link = new Link({ route, settings, air, access, wake, pid, survivesReset });
    this.#alarm = new Alarm(options.clock, () => this.drive(() => this.#transmit()));
    const { promise, resolve } = Promise.withResolvers<LinkEnd>();
    this.ended = promise;
    this.#end = resolve;
    const ends = { local: route.local, remote: route.remote, port: port.name, incoming, sysop };
    this.connection = new Connection(ends, (events) => {
      this.#events = events;
      return this;
    });
    port.onSettings.add(this.#reconfigure);
  }

  get state(): PacketLink["state"] {
    const { state } = this.#link;
    return state === "releasing" ? "closed" : state;
  }

  get pending(): number {
    return this.#link.unacknowledged;
  }

  get unsent(): number {
    return this.#link.unsent;
  }

  get unacknowledged(): number {
    return this.#link.unacknowledged;
  }

  get stats(): LinkStats {
    return this.#link.stats;
  }

  get quietUntil(): number {
    return this.#link.quietUntil;
  }

  send(bytes: Uint8Array): void {
    this.#link.write(bytes, this.#options.clock.now());
    this.#schedule();
  }

  sendPacket(pid: number, packet: Uint8Array): boolean {
    if (this.state === "closed" || this.unsent > MAX_PACKET_QUEUE) return false;
    const queued = this.#link.writePacket({ pid, info: packet.slice() }, this.#options.clock.now());
    this.#schedule();
    return queued;
  }

  setBusy(busy: boolean): void {
    this.#link.setBusy(busy);
    this.#schedule();
  }

  hangUp(): void {
    this.drive((link, now) => link.hangUp(now));
  }

  drop(): void {
    this.drive((link) => link.end("local"));
  }

  /** Gives the link a frame. False means that the link has ended, and the frame is a new call. */
  receive(frame: Frame): boolean {
    return this.drive((link, now) => link.receive(frame, now));
  }

  /** Applies an action to the link, handles the resulting events and resets the timer. */
  drive<T>(action: (link: Link, now: number) => T): T {
    const link = this.#link;
    link.configure(this.#port.settings);
    const result = action(link, this.#options.clock.now());
    if (link.state === "closed") this.#transmit();
    for (const event of link.takeEvents()) this.#handle(event);
    this.#events?.progressed();
    this.#schedule();
    return result;
  }

  readonly #reconfigure = (): void => this.drive(() => {});

  #transmit(): void {
    for (const frame of this.#link.transmit(this.#options.clock.now())) {
      // To the link, a frame that the port cannot take is one more lost frame.
      this.#port.sendBooked(frame).catch(() => {});
    }
  }

  /**
   * Sending always waits for a timer, so that writes in the same turn are packed into full frames.
   */
  #schedule(): void {
    this.#alarm.set(this.#link.deadline);
  }

  #handle(event: LinkEvent): void {
    const { route: { remote }, onEvent, onReset, report } = this.#options;
    onEvent(event);
    if (event.type === "connected") {
      this.isUp = true;
      reportConnected(this.connection, report);
      this.#options.protocols.connected(this);
    } else if (event.type === "data") {
      this.#deliver(event.payload);
    } else if (event.type === "reset") {
      this.#log("reset", `${new ConnectionError("reset", `${remote}`).message}: ${event.cause}`);
      if (onReset) guarded(report, "onReset", this.port, onReset);
    } else if (event.type === "segments-dropped") {
      this.#log(
        "notice",
        `dropped data from ${remote}, whose segments were out of order or too long`,
      );
    } else if (event.type === "ended") {
      const { reason } = event;
      this.#port.onSettings.delete(this.#reconfigure);
      const why = reason === "refused" || reason === "no-answer" ? "lost" : reason;
      if (this.isUp) reportEnded(this.connection, why, report);
      this.#events?.ended(why);
      this.#end(reason);
    }
  }

  #deliver({ pid = PID_TEXT, info }: Payload): void {
    if (pid === this.#options.pid || pid === PID_TEXT) {
      if (this.startApp?.() === false) return;
      this.startApp = undefined;
      this.#events?.received(info);
    } else if (!this.#options.protocols.deliver(pid, info, this) && !this.#loggedUnknownPid) {
      this.#loggedUnknownPid = true;
      this.#log("notice", `ignoring PID 0x${hexByte(pid)} from ${this.remote}`);
    }
  }

  #log(type: StationEvent["type"], text: string): void {
    const { port } = this;
    this.#options.report({ type, message: `${port}: ${text}`, port });
  }
}
