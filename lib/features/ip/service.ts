import { Alarm } from "../../base/alarm.ts";
import { throttledLog } from "../../base/throttled_log.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { all, hasType, isReceived, repeatsCompleted } from "../../ax25/frame/matchers.ts";
import { PID_ARP, QST } from "../../protocols/ip/arp.ts";
import { PID_IP } from "../../protocols/ip/datagram.ts";
import { IpRouter } from "../../protocols/ip/router.ts";
import type { Wire } from "../../protocols/ip/routes.ts";
import type { IncomingCall } from "../../station/listeners.ts";
import type { PacketLink } from "../../station/packet_links.ts";
import type { Port } from "../../station/port.ts";
import type { Station } from "../../station/station.ts";
import type { Subscription } from "../../station/subscription.ts";
import { type Devices, OpenDevice } from "./devices.ts";
import { IpRadio } from "./radio.ts";
import type { IpSettings } from "./descriptor.ts";
import { routerSettings } from "./router_settings.ts";

type Log = (message: string) => void;

/** IP over AX.25: joins a router to a station's ports, its TUN device and its SLIP line. */
export class IpService {
  readonly #station: Station;
  readonly #router: IpRouter;
  /** Only the ports that a route names carry IP. */
  readonly #ports: ReadonlySet<string>;
  readonly #wires = new Map<Wire, OpenDevice>();
  readonly #subscriptions: Subscription[] = [];
  readonly #alarm: Alarm;
  #closed = false;

  private constructor(station: Station, settings: IpSettings, log: Log) {
    const table = routerSettings(settings);
    const radio = new IpRadio(station, settings.backlog, {
      warn: throttledLog(log, station.clock),
      unreachable: (neighbour): void => this.#router.forget(neighbour),
    });
    this.#station = station;
    this.#alarm = new Alarm(
      station.clock,
      () => this.#withRouter((router, now) => router.advance(now)),
    );
    this.#ports = new Set(table.routes.flatMap((route) => "port" in route ? [route.port] : []));
    this.#router = new IpRouter(table, {
      port: (name) => radio.facts(name),
      toWire: (wire, datagram): void => this.#wires.get(wire)?.send(datagram),
      sendArp: (to, packet): void => radio.sendUI(to, PID_ARP, [packet]),
      toNeighbour(to, mode, fragments): boolean {
        if (mode === "connected") return radio.sendOnLink(to, fragments);
        radio.sendUI(to, PID_IP, fragments);
        return true;
      },
    });
  }

  /** Opens the devices. If one fails, the others are closed again. */
  static async start(
    station: Station,
    settings: IpSettings,
    wires: Devices,
    log: Log,
  ): Promise<IpService> {
    const service = new IpService(station, settings, log);
    try {
      await service.#open(wires, log);
      return service;
    } catch (error) {
      await service.close();
      throw error;
    }
  }

  /** Links stay up, since NET/ROM may share them. */
  async close(): Promise<void> {
    this.#closed = true;
    this.#alarm.set(Infinity);
    for (const subscription of this.#subscriptions) subscription.close();
    await Promise.allSettled([...this.#wires.values()].map((wire) => wire.attachment.close()));
  }

  async #open(devices: Devices, log: Log): Promise<void> {
    const station = this.#station;
    for (const name of ["tun", "slip"] as const) {
      if (!devices[name]) continue;
      const received = (bytes: Uint8Array): void =>
        this.#withRouter((router, now) => router.receive(bytes, name, now));
      const wire = new OpenDevice(devices[name], { clock: station.clock, received, log });
      await wire.attachment.open();
      this.#wires.set(name, wire);
    }
    this.#subscriptions.push(station.carry(PID_IP, {
      received: (packet, link) => this.#heardOnLink(packet, link),
      expects: (call) => this.#expectsIp(call),
    }));
    const isDatagram = all(isReceived, hasType("UI"), repeatsCompleted);
    this.#subscriptions.push(
      station.router.on(isDatagram, (frame, port) => this.#heardUI(frame, port)),
    );
    for (const { attachment } of this.#wires.values()) attachment.start();
  }

  #heardUI({ src, dest, via, pid, info }: Frame, port: Port): void {
    if (pid !== PID_IP && pid !== PID_ARP || !this.#ports.has(port.name)) return;
    const isForUs = port.call?.equals(dest) || port.aliases.some((alias) => alias.equals(dest));
    if (!isForUs && !(pid === PID_ARP && dest.equals(QST)) || port.excludes(src)) return;
    const back = via.map((hop) => hop.address).reverse();
    if (!src.legal || !back.every((address) => address.legal)) return;
    const from = { port: port.name, call: src, via: back };
    this.#withRouter((router, now) =>
      router[pid === PID_IP ? "receive" : "receiveArp"](info, from, now)
    );
  }

  #heardOnLink(packet: Uint8Array, { port, remote: call }: PacketLink): void {
    if (!this.#ports.has(port)) return;
    this.#withRouter((router, now) => router.receive(packet, { port, call, via: [] }, now));
  }

  /**
   * Whether a caller is an IP neighbour, which no app should greet. Where an app listens, only a
   * neighbour in connected mode counts.
   */
  #expectsIp({ port: { name }, local, remote }: IncomingCall): boolean {
    const modes = this.#router.modesOf(name, remote);
    const hasApp = this.#station.apps.some((app) => app.addresses.get(name)?.equals(local));
    return hasApp ? modes.includes("connected") : modes.length > 0;
  }

  #withRouter(action: (router: IpRouter, now: number) => void): void {
    if (this.#closed) return;
    action(this.#router, this.#station.clock.now());
    this.#alarm.set(this.#router.deadline);
  }
}
