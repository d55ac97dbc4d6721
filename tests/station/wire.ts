import assert from "node:assert/strict";
import {
  createFrame,
  decodeFrame,
  encodeFrame,
  Frame,
  type FrameOptions,
  type Interface,
  type InterfaceContext,
  type PortSettings,
  type PortSettingsOptions,
  type Reception,
  Station,
  type StationEvent,
} from "@ax25/ax";
import { VirtualClock } from "@ax25/ax/sim";
import type { StationReception } from "../../lib/ports/common/interface.ts";
import { Condition } from "../../lib/base/condition.ts";

/** An interface of a user's own, at whose far end the test sits. */
export class Wire implements Interface {
  /** What the station has asked of it, but for sending. */
  readonly calls: string[] = [];
  readonly sent: { frame: Frame; channel: number }[] = [];
  context?: InterfaceContext;
  settings?: PortSettings;
  readonly #condition = new Condition();
  #incoming: (Reception | Error | "end")[] = [];

  open(context: InterfaceContext): void | Promise<void> {
    this.calls.push("open");
    this.context = context;
    this.#incoming = [];
  }

  configure(settings: PortSettings) {
    this.calls.push("configure");
    this.settings = settings;
  }

  close() {
    this.calls.push("close");
    this.put("end");
  }

  async *receive() {
    for (const incoming = this.#incoming;;) {
      await this.#condition.until(() => incoming.length > 0);
      const next = incoming.shift()!;
      if (next === "end") return;
      if (next instanceof Error) throw next;
      yield next;
    }
  }

  send(bytes: Uint8Array, channel: number): void | Promise<void> {
    const frame = decodeFrame(bytes);
    assert(frame instanceof Frame);
    this.sent.push({ frame, channel });
  }

  put(next: StationReception | Error | "end") {
    this.#incoming.push(next as Reception | Error | "end");
    this.#condition.changed();
  }

  /** Has the station hear a frame, which is from N0PEER to N0CALL unless it says otherwise. */
  hear(options: Partial<FrameOptions> = {}, channel = 0) {
    const frame = createFrame({ src: "N0PEER", dest: "N0CALL", ...options });
    this.put({ frame: encodeFrame(frame), channel });
  }

  /** The frames sent since the last call, such as `N0CALL>N0PEER,N0DIG UA`. */
  take() {
    return this.sent.splice(0).map(({ frame: { src, dest, via, type } }) =>
      `${src}>${[dest, ...via.map((hop) => hop.address)]} ${type}`
    );
  }

  takeTypes() {
    return this.sent.splice(0).map(({ frame }) => frame.type).join(" ");
  }
}

export interface Rig {
  clock: VirtualClock;
  station: Station;
  wire: Wire;
  events: StationEvent[];
  /** Has the station hear a frame with P or F, and gives what it sends straight away. */
  answerTo(options: Partial<FrameOptions>, on?: Wire): Promise<string[]>;
}

/** Tests the station N0CALL, with a {@link Wire} as its port vhf, and that it leaves no timer. */
export function stationTest(
  name: string,
  body: (rig: Rig) => Promise<void>,
  settings: PortSettingsOptions = {},
) {
  Deno.test(name, async () => {
    const [clock, wire, events] = [new VirtualClock(), new Wire(), [] as StationEvent[]];
    const answerTo = async (options: Partial<FrameOptions>, on = wire) => {
      on.hear({ pf: true, ...options });
      await clock.advance("10ms");
      return on.take();
    };
    await clock.run(async () => {
      await using station = await Station.open({
        call: "N0CALL",
        clock,
        ports: { vhf: { interface: wire, ...settings } },
        onEvent: (event) => events.push(event),
      });
      await body({ clock, station, wire, events, answerTo });
    });
    assert.equal(clock.pending, 0);
  });
}

export function messages(events: StationEvent[], type: StationEvent["type"]) {
  return events.filter((event) => event.type === type).map(({ message }) => message);
}
