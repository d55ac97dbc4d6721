import { messageOf } from "../../base/errors.ts";
import { RecentMap } from "../../base/recent_map.ts";
import { PID_IP } from "../../protocols/ip/datagram.ts";
import type { PortFacts } from "../../protocols/ip/router.ts";
import type { Neighbour } from "../../protocols/ip/routes.ts";
import type { PacketLink } from "../../station/packet_links.ts";
import { StationPort } from "../../station/station_port.ts";
import type { Station } from "../../station/station.ts";

/** How many stations are called at once. */
const MAX_CALLS = 8;
/** After a failed call, that station is not called again for this long. */
const HOLD_DOWN_MS = 60_000;
const MAX_HELD_DOWN = 256;
const ARP_FRAME_LENGTH = 46;
/** How long a neighbour may have to wait for a clear channel. */
const CHANNEL_ACCESS_MS = 3000;

/** What {@link IpRadio} needs from its owner. */
interface IpRadioOwner {
  warn(message: string): void;
  /** Called when a station refuses a call or does not answer it. */
  unreachable(neighbour: Neighbour): void;
}

/** Puts packets on the air, and drops those that would exceed a port's backlog limit. */
export class IpRadio {
  readonly #station: Station;
  readonly #backlog: number;
  readonly #owner: IpRadioOwner;
  readonly #calls = new Set<PacketLink>();
  readonly #heldUntil = new RecentMap<string, number>(MAX_HELD_DOWN);

  constructor(station: Station, backlog: number, owner: IpRadioOwner) {
    this.#station = station;
    this.#backlog = backlog;
    this.#owner = owner;
  }

  facts(name: string): PortFacts | undefined {
    const port = this.#port(name);
    if (!port?.call) return undefined;
    const { air, call, settings: { paclen } } = port;
    const exchange = 2 * (air.txdelay + air.airtime(ARP_FRAME_LENGTH)) + CHANNEL_ACCESS_MS;
    return { call, paclen, roundTrip: port.backlog + exchange };
  }

  sendUI({ port: name, call, via }: Neighbour, pid: number, packets: readonly Uint8Array[]): void {
    const waiting = this.#port(name)?.backlog;
    if (waiting === undefined || !this.#hasRoom(name, waiting)) return;
    for (const packet of packets) {
      this.#station.sendUI(call, packet, { port: name, via, pid })
        .catch((error) => this.#owner.warn(messageOf(error)));
    }
  }

  /** Returns false if there is no link and none can be started. */
  sendOnLink(to: Neighbour, packets: readonly Uint8Array[]): boolean {
    const [port, link] = [this.#port(to.port), this.#linkTo(to)];
    if (!port || !link) return false;
    if (link.pending > 0 && !this.#hasRoom(to.port, port.air.airtime(link.pending))) return true;
    for (const packet of packets) link.sendPacket(PID_IP, packet);
    return true;
  }

  #linkTo(to: Neighbour): PacketLink | undefined {
    const { clock } = this.#station;
    const key = `${to.call} ${to.port}`;
    if (clock.now() < (this.#heldUntil.get(key) ?? -Infinity)) return undefined;
    for (const call of this.#calls) if (call.state !== "calling") this.#calls.delete(call);
    try {
      const link = this.#station.packetLink(to.call, { port: to.port, via: to.via });
      if (link.state !== "calling" || this.#calls.has(link)) return link;
      if (this.#calls.size >= MAX_CALLS) return void link.hangUp();
      this.#calls.add(link);
      link.ended.then((reason) => {
        if (reason !== "refused" && reason !== "no-answer") return;
        this.#heldUntil.set(key, clock.now() + HOLD_DOWN_MS);
        this.#owner.warn(`${to.call} ${reason === "refused" ? "refuses" : "ignores"} calls`);
        this.#owner.unreachable(to);
      });
      return link;
    } catch (error) {
      return void this.#owner.warn(messageOf(error));
    }
  }

  #hasRoom(port: string, waiting: number): boolean {
    if (waiting <= this.#backlog) return true;
    this.#owner.warn(`dropping what ${port} has no airtime for; is its bitrate right?`);
    return false;
  }

  #port(name: string): StationPort | undefined {
    const port = this.#station.ports.get(name);
    return port instanceof StationPort && port.state === "up" ? port : undefined;
  }
}
