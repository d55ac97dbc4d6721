import type { Port } from "../../station/port.ts";
import { StationPort } from "../../station/station_port.ts";
import { channelOf } from "../common/relay_port.ts";

/** Keeps two programs that share a device from both repeating for one callsign. */
export class DigiClaims {
  readonly #ports: ReadonlyMap<string, Port>;
  /** What ends each claim, by the name of the port. */
  readonly #held = new Map<string, { job: string; release(): void }>();

  constructor(ports: ReadonlyMap<string, Port>) {
    this.#ports = ports;
  }

  /** Claims a port's transmitter, afresh each time. If another program has it, this says so. */
  take(name: string): string | undefined {
    const port = this.#ports.get(name);
    const sender = port && this.#ports.get(channelOf(port));
    if (!port || !(sender instanceof StationPort)) return undefined;
    const { settings: { channel }, attachment: { iface, label } } = sender;
    if (!iface.claim || channel === "all") return undefined;
    const job = `repeat for ${port.call}`;
    // A port's call can change while it runs.
    const before = this.#held.get(name);
    if (before?.job !== job) before?.release();
    const release = iface.claim(channel, job);
    if (!release) return `another program repeats for ${port.call} on ${label}`;
    this.#held.set(name, { job, release });
    return undefined;
  }

  release(): void {
    for (const { release } of this.#held.values()) release();
    this.#held.clear();
  }
}
