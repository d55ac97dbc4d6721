import { Address, type Connection, Station } from "@ax25/ax";
import { SimulatedChannel, VirtualClock } from "@ax25/ax/sim";
import type { Clock } from "../../../lib/base/clock.ts";
import { decodePacket, type NetRomPacket } from "../../../lib/protocols/netrom/packet.ts";
import { Neighbour } from "../../../lib/protocols/netrom/neighbour.ts";
import { checkNetRom, type NetRomOptions } from "../../../lib/protocols/netrom/settings.ts";
import { Circuits } from "../../../lib/features/netrom/circuits.ts";
import { Admission } from "../../../lib/station/admission.ts";
import type { Report } from "../../../lib/station/events.ts";
import { SessionList } from "../../../lib/station/session_list.ts";
import { StationPort } from "../../../lib/station/station_port.ts";

/** Calls `deliver` for each copy of a packet that arrives, at the time that it does. */
export type Route = (packet: NetRomPacket, deliver: () => void) => void;

export interface NodeOptions extends NetRomOptions {
  /** The node has no battery clock, so that it uses the same circuit names after each start. */
  readonly sameNames?: boolean;
}

/** The transport layer of a node. */
export interface TransportNode {
  readonly circuits: Circuits;
  receive(packet: NetRomPacket): void;
  connect(node: string, user?: string): Promise<Connection>;
}

/** Transport layers that are joined by a function, with no links or routers under them. */
export class PacketNetwork {
  readonly clock = new VirtualClock();
  readonly nodes = new Map<string, TransportNode>();
  /** Each packet that was sent. */
  readonly packets: NetRomPacket[] = [];
  route: Route = (_, deliver) => this.clock.after(100, deliver);
  /** Serves the circuits that any node accepts. */
  answer: (caller: Connection) => unknown = (caller) => caller.closed;

  readonly #errors: unknown[] = [];
  #station: Station | undefined;

  /** Runs the work, and throws what any node reported as an error. */
  async run(work: (network: PacketNetwork) => Promise<unknown>, paclen = 256) {
    const { clock } = this;
    // The station only lends the nodes a port, whose rules apply to their callers.
    const port = new SimulatedChannel({ clock }).port({ paclen, users: 100, peruser: 100 });
    await clock.run(async () => {
      await using station = await Station.open({ call: "N0CALL", clock, ports: { port } });
      this.#station = station;
      await work(this);
    }, "7d");
    if (this.#errors.length > 0) throw this.#errors[0];
  }

  /** Starts a node. One that had the callsign stops without sending anything more. */
  start(name: string, { sameNames, ...options }: NodeOptions = {}) {
    const [station, call, settings] = [this.#station, Address.parse(name), checkNetRom(options)];
    const port = station?.ports.get("port");
    if (!station || !settings || !(port instanceof StationPort)) throw new Error("not running");
    const report: Report = (event) => event.type === "error" && this.#errors.push(event.error);
    const sessions = new SessionList(this.clock, () => undefined, report);
    const admission = new Admission(call, sessions, this.clock, report);
    admission.listeners.add(call, { handler: (caller) => this.answer(caller) });
    const clock: Clock = {
      now: () => this.clock.now(),
      after: (delay, action) => this.clock.after(delay, action),
      wallTime: () => sameNames ? 0 : this.clock.wallTime(),
    };
    const { alias, apps, data, router, carry, packetLink } = station;
    const host = { alias, apps, data, router, carry, packetLink, clock };
    const circuits = new Circuits({ station: host, call, admission, report }, {
      settings,
      send: (bytes) => this.nodes.get(name) === node && this.#send(decodePacket(bytes)!),
      aliasOf: () => "",
      nextHop: (dest) => new Neighbour(port, dest),
      demoteRoute() {},
    });
    const node: TransportNode = {
      circuits,
      receive: (packet) => circuits.receive(packet, port),
      connect: (dest, user = "N0USER") =>
        circuits.connect(Address.parse(dest), { user: Address.parse(user) }),
    };
    const before = this.nodes.get(name);
    this.nodes.set(name, node);
    for (const driver of before?.circuits.drivers ?? []) driver.drive((each) => each.end("lost"));
    return node;
  }

  deliver(packet: NetRomPacket) {
    this.nodes.get(`${packet.dest}`)?.receive(packet);
  }

  #send(packet: NetRomPacket) {
    this.packets.push(packet);
    this.route(packet, () => this.deliver(packet));
  }
}
