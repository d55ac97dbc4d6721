import { hexByte } from "../base/bytes.ts";
import type { CloseReason } from "../ax25/connection/carrier.ts";
import { UsageError } from "../base/errors.ts";
import type { Address } from "../ax25/frame/address.ts";
import { PID_SEGMENT, PID_TEXT } from "../ax25/frame/control.ts";
import { guarded, type Report } from "./events.ts";
import type { IncomingCall } from "./listeners.ts";
import { type Subscription, subscription } from "./subscription.ts";

/** A link as a network protocol sees it. Several protocols and a `Connection` may share one. */
export interface PacketLink {
  /** The port's name. */
  readonly port: string;
  /** Our address. */
  readonly local: Address;
  /** The other station's address. */
  readonly remote: Address;
  /** Whether the link is being set up, is up, or has ended. */
  readonly state: "calling" | "connected" | "closed";
  /** How many bytes the other end has yet to confirm. */
  readonly pending: number;
  /** Gives the reason once the link has ended, or the call has failed. It never rejects. */
  readonly ended: Promise<CloseReason | "refused" | "no-answer">;
  /** Queues a packet, to arrive whole and in order. False means that it was dropped. */
  sendPacket(pid: number, packet: Uint8Array): boolean;
  /** Ends the link without waiting for what is queued. */
  hangUp(): void;
}

/**
 * A protocol such as NET/ROM or IP, whose packets travel on links.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 *
 * const station = await Station.open({ call: "N0CALL", ports: { vhf: "/dev/ttyUSB0" } });
 * station.carry(0xbb, { received: (packet, link) => console.log(`${link.remote}`, packet) });
 * station.packetLink("N0PEER").sendPacket(0xbb, Uint8Array.of(1, 2, 3));
 * ```
 */
export interface PacketProtocol {
  /** Called with each whole packet that arrives with the protocol's PID. */
  received(packet: Uint8Array, link: PacketLink): void;
  /** Told of each link that comes up. */
  connected?(link: PacketLink): void;
  /**
   * Whether a caller of the station's own address is a neighbour. Its call is taken even if no app
   * listens, and an app is started for it only when it sends text.
   */
  expects?(call: IncomingCall): boolean;
}

/** The protocols that a station carries, by PID. */
export class PacketProtocols {
  readonly #byPid = new Map<number, PacketProtocol>();
  readonly #report: Report;

  constructor(report: Report) {
    this.#report = report;
  }

  add(pid: number, protocol: PacketProtocol): Subscription {
    if (pid === PID_TEXT || pid === PID_SEGMENT || this.#byPid.has(pid)) {
      throw new UsageError(`PID 0x${hexByte(pid)} is in use already`);
    }
    this.#byPid.set(pid, protocol);
    return subscription(() => this.#byPid.get(pid) === protocol && this.#byPid.delete(pid));
  }

  /** False means that no protocol has the PID. */
  deliver(pid: number, packet: Uint8Array, link: PacketLink): boolean {
    const protocol = this.#byPid.get(pid);
    if (protocol) this.#run(link.port, () => protocol.received(packet, link));
    return protocol !== undefined;
  }

  connected(link: PacketLink): void {
    for (const each of this.#byPid.values()) this.#run(link.port, () => each.connected?.(link));
  }

  expects(call: IncomingCall): boolean {
    let expected = false;
    for (const each of this.#byPid.values()) {
      this.#run(call.port.name, () => expected ||= each.expects?.(call) === true);
    }
    return expected;
  }

  #run(port: string, action: () => unknown): void {
    guarded(this.#report, "a packet protocol", port, action);
  }
}
