import { Alarm } from "../../base/alarm.ts";
import { Condition } from "../../base/condition.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { createFrame } from "../../ax25/frame/create.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { isReceived } from "../../ax25/frame/matchers.ts";
import { NODES } from "../../protocols/netrom/broadcast.ts";
import { PID_NETROM } from "../../protocols/netrom/fields.ts";
import type { Neighbour, OwnName, RoutingPort } from "../../protocols/netrom/neighbour.ts";
import { NetRomRouter } from "../../protocols/netrom/router.ts";
import type { NetRomSettings } from "../../protocols/netrom/settings.ts";
import type { PacketLink } from "../../station/packet_links.ts";
import type { StationPort } from "../../station/station_port.ts";
import type { Subscription } from "../../station/subscription.ts";
import { type CircuitNetwork, Circuits } from "./circuits.ts";
import { type NetRomHost, ownNames } from "./listeners.ts";

/** Runs the router on a station's clock, frames and links, with the circuits on top of it. */
export class Network implements CircuitNetwork {
  readonly router: NetRomRouter;
  readonly circuits: Circuits;
  /** The ports that run NET/ROM, by name. */
  readonly ports: Map<string, StationPort> = new Map();
  /** Signalled whenever the table may have changed. */
  readonly changes: Condition = new Condition();
  settings: NetRomSettings;

  readonly #host: NetRomHost;
  readonly #alarm: Alarm;
  readonly #subscriptions: Subscription[];
  readonly #watched = new WeakSet<PacketLink>();

  constructor(host: NetRomHost, settings: NetRomSettings, onBroadcast: () => void) {
    const { station, call, admission } = this.#host = host;
    const on = <T>({ name }: RoutingPort, action: (port: StationPort) => T): T | undefined => {
      const port = this.ports.get(name);
      return port && action(port);
    };
    this.settings = settings;
    this.circuits = new Circuits(host, this);
    this.#alarm = new Alarm(station.clock, () => this.drive((now) => this.router.transmit(now)));
    this.router = new NetRomRouter(settings, {
      names: (port): OwnName[] => on(port, (port) => ownNames(host, port, this.settings)) ?? [],
      call: (neighbour): PacketLink | undefined => this.#call(neighbour),
      broadcast(port, info): void {
        const frame = createFrame({ src: call, dest: NODES, pid: PID_NETROM, info });
        // A port that is down has been reported as that.
        on(port, (port) => port.send(frame).catch(() => {}));
      },
      answers: (address, port): boolean =>
        !!on(port, (port) => admission.listenerFor(address, port)),
      deliver: (packet, from): void => on(from.port, (port) => this.circuits.receive(packet, port)),
      unreachable: (packet): void => this.circuits.unreachable(packet),
    });
    this.#subscriptions = [
      station.carry(PID_NETROM, {
        expects: ({ local, remote, port }): boolean =>
          local.equals(call) && (this.router.table.neighbour(port.name, remote)?.quality ?? 0) > 0,
        connected: (link): void => this.#connected(link),
        received: (packet, link): void => this.#received(packet, link),
      }),
      station.router.on(isReceived, (frame, { name }) => {
        const port = isBroadcast(frame) ? this.ports.get(name) : undefined;
        if (!port || port.excludes(frame.src)) return;
        this.drive((now) => this.router.hear(port, frame.src, frame.info, now));
        onBroadcast();
      }),
    ];
  }

  /** Applies an action to the router, and resets the timer. */
  drive<T>(action: (now: number) => T): T {
    try {
      return action(this.#host.station.clock.now());
    } finally {
      this.#alarm.set(this.ports.size > 0 ? this.router.deadline : Infinity);
      this.changes.changed();
    }
  }

  send(packet: Uint8Array): void {
    this.drive(() => this.router.send(packet));
  }

  aliasOf(node: Address): string {
    return this.router.table.destinations.get(`${node}`)?.alias ?? "";
  }

  nextHop(dest: Address): Neighbour | undefined {
    return this.router.nextHops(dest)[0];
  }

  demoteRoute(dest: Address, heard: boolean): void {
    this.router.demoteRoute(dest, heard);
  }

  /** Stops listening. The ports must have been removed. */
  close(): void {
    for (const each of this.#subscriptions) each.close();
  }

  #call(neighbour: Neighbour): PacketLink | undefined {
    const { port: { name: port }, call: dest, via } = neighbour;
    const { station, call } = this.#host;
    try {
      // Links between nodes are the sysop's own, whoever's traffic they carry.
      return this.#watch(station.packetLink(dest, { port, via, call, by: "sysop" }));
    } catch {
      // The port's rules forbid calls, so that this neighbour has to call us.
      return undefined;
    }
  }

  #connected(link: PacketLink): void {
    const neighbour = this.#neighbourOn(link);
    if (neighbour?.quality) this.drive(() => this.router.links.up(neighbour, this.#watch(link)));
  }

  #received(packet: Uint8Array, link: PacketLink): void {
    const port = this.ports.get(link.port);
    if (!port || !link.local.equals(this.#host.call)) return;
    const from = this.router.table.addNeighbour(port, link.remote);
    if (from) this.drive((now) => this.router.receive(from, this.#watch(link), packet, now));
  }

  #neighbourOn({ port, local, remote }: PacketLink): Neighbour | undefined {
    return local.equals(this.#host.call) ? this.router.table.neighbour(port, remote) : undefined;
  }

  #watch(link: PacketLink): PacketLink {
    if (this.#watched.has(link)) return link;
    this.#watched.add(link);
    link.ended.then((reason) => {
      const neighbour = this.#neighbourOn(link);
      if (!neighbour) return;
      const cutOff = link.pending === 0
        ? []
        : this.circuits.drivers.filter(({ node }) => this.nextHop(node) === neighbour);
      const failed = reason === "lost" || reason === "no-answer" || reason === "refused";
      // A neighbour that starts its link again has a new one by now.
      if (neighbour.link === link) {
        this.drive((now) => this.router.linkEnded(neighbour, failed, now));
      }
      for (const driver of cutOff) driver.drive((circuit) => circuit.retry());
    });
    return link;
  }
}

/** One that came through a digipeater does not make its sender a neighbour. */
function isBroadcast({ pid, type, dest, via }: Frame): boolean {
  return pid === PID_NETROM && type === "UI" && dest.equals(NODES) && via.length === 0;
}
