import { concat } from "../../lib/base/bytes.ts";
import { type Connection, type PortSettingsOptions, Station, type StationEvent } from "@ax25/ax";
import { SimulatedChannel, type SimulatedChannelOptions, VirtualClock } from "@ax25/ax/sim";

/** A simulated channel, and the stations on it. */
export class Simulation {
  readonly clock = new VirtualClock();
  readonly channel: SimulatedChannel;
  readonly events: StationEvent[] = [];
  readonly #stations: Station[] = [];

  constructor(options: SimulatedChannelOptions = {}) {
    this.channel = new SimulatedChannel({ clock: this.clock, ...options });
  }

  async station(call: string | undefined, settings?: PortSettingsOptions) {
    const station = await Station.open({
      call,
      clock: this.clock,
      ports: { radio: this.channel.port(settings) },
      onEvent: (event) => this.events.push(event),
    });
    this.#stations.push(station);
    return station;
  }

  /** Everything that a listener hears, as monitor lines. */
  async monitor() {
    const lines: string[] = [];
    (await this.station(undefined)).router.on(() => true, (frame) => lines.push(`${frame}`));
    return lines;
  }

  sleep(milliseconds: number) {
    return new Promise<void>((resolve) => this.clock.after(milliseconds, resolve));
  }

  /** Runs the work in virtual time, and then closes the stations. */
  run<T>(work: () => Promise<T>) {
    return this.clock.run(() =>
      work().finally(() => Promise.all(this.#stations.map((station) => station.close())))
    );
  }
}

/** Reads until `length` bytes have come, or the connection ends. */
export async function readBytes(connection: Connection, length = Infinity) {
  const parts: Uint8Array[] = [];
  for (let count = 0, part; count < length && (part = await connection.read());) {
    parts.push(part);
    count += part.length;
  }
  return concat(parts);
}
