import { type Interface, type PortSettingsOptions, Station, type StationEvent } from "@ax25/ax";
import { VirtualClock } from "@ax25/ax/sim";
import { validate } from "../../lib/base/schema.ts";
import { LineInterface } from "../../lib/ports/framed/line_interface.ts";
import { portSettingsSchema } from "../../lib/ports/settings.ts";
import type { Transport } from "../../lib/base/streams.ts";

/** A TNC in virtual time, on a line that can be cut. */
export class Tnc {
  readonly clock = new VirtualClock();
  readonly written: { at: number; hex: string }[] = [];
  readonly openings: number[] = [];
  readonly events: StationEvent[] = [];
  present = true;
  /** Is told each thing that is written to the TNC, as hex. */
  onWrite = (_hex: string) => {};
  line!: ReadableStreamDefaultController<Uint8Array>;

  get got() {
    return this.written.map((write) => write.hex).join("");
  }

  say(hex: string) {
    this.line.enqueue(Uint8Array.fromHex(hex));
  }

  #open = (): Promise<Transport> => {
    this.openings.push(Math.round(this.clock.now()));
    if (!this.present) return Promise.reject(new Error("unplugged"));
    const reader = new ReadableStream({ start: (line) => void (this.line = line) }).getReader();
    return Promise.resolve({
      read: async () => (await reader.read()).value,
      write: (bytes) => {
        this.written.push({ at: this.clock.now(), hex: bytes.toHex() });
        return Promise.resolve(this.onWrite(bytes.toHex()));
      },
      close: () => Promise.resolve(),
    });
  };

  /** A station with one port on the TNC, and one more on each of `channels`. */
  station(settings: PortSettingsOptions = {}, channels: number[] = []) {
    const kiss = new LineInterface(this.#open, validate(portSettingsSchema, settings));
    const port = { ...settings, interface: kiss as Interface };
    return this.clock.run(Station.open({
      call: "N0CALL",
      clock: this.clock,
      ports: Object.fromEntries([
        ["tnc", port],
        ...channels.map((channel) => [channel, { ...port, channel }]),
      ]),
      onEvent: (event) => this.events.push(event),
    }));
  }

  /** Opens a station, sends one frame and closes it. */
  async beacon(settings: PortSettingsOptions) {
    const station = await this.station(settings);
    await this.clock.run(station.sendUI("TEST", "Hi").then(() => station.close()));
    return this.got;
  }
}
