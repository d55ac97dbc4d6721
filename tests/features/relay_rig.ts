import assert from "node:assert/strict";
import { type FrameOptions, type PortSettingsOptions, Station } from "@ax25/ax";
import { VirtualClock } from "@ax25/ax/sim";
import { Wire } from "../station/wire.ts";

export interface RelayRig {
  clock: VirtualClock;
  station: Station;
  wires: Record<string, Wire>;
  /** Has a port hear a frame, from N0CAR to APRS by default, and gives what is sent at once. */
  hear(port: string, frame: Partial<FrameOptions>): Promise<string[]>;
  /** What was sent since the last time, as in `vhf N0CAR>APRS:text`. */
  sent(): string[];
}

/** Tests the station N0DIG with a wire for each port, and that it leaves no timer. */
export function relayTest(
  name: string,
  settings: Record<string, PortSettingsOptions>,
  body: (rig: RelayRig) => Promise<void>,
) {
  Deno.test(name, async () => {
    const clock = new VirtualClock();
    const names = Object.keys(settings);
    const wires = Object.fromEntries(names.map((name) => [name, new Wire()]));
    const ports = Object.fromEntries(
      names.map((name) => [name, { ...settings[name], interface: wires[name] }]),
    );
    const sent = () =>
      names.flatMap((name) => wires[name].sent.splice(0).map(({ frame }) => `${name} ${frame}`));
    const hear = async (port: string, frame: Partial<FrameOptions>) => {
      wires[port].hear({ src: "N0CAR", dest: "APRS", ...frame });
      await clock.advance("10ms");
      return sent();
    };
    const errors: string[] = [];
    await clock.run(async () => {
      await using station = await Station.open({
        call: "N0DIG",
        clock,
        ports,
        onEvent: ({ type, message }) => type === "error" && errors.push(message),
      });
      await body({ clock, station, wires, hear, sent });
    });
    assert.deepEqual([errors, clock.pending], [[], 0]);
  });
}
