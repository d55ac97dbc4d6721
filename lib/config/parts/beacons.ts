import { encodeAprs } from "../../protocols/aprs/encode.ts";
import { messageOf } from "../../base/errors.ts";
import { repeat, sleep } from "../../base/wait.ts";
import { beaconInfo, readBeaconFile } from "../../features/beacons/beacon.ts";
import { beaconPorts } from "../agreement.ts";
import type { BeaconEntry } from "../beacon_schema.ts";
import type { Part, Stop } from "../part.ts";

type Beacon = BeaconEntry & { readonly port: string };

export const beacons: Part<Beacon> = {
  pieces: (settings): Beacon[] =>
    settings.beacons.flatMap((beacon) =>
      (beacon.port ? [beacon.port] : beaconPorts(settings)).map((port) => ({ ...beacon, port }))
    ),

  label: ({ port }): string => `a beacon on ${port}`,

  start(beacon, { station, report }): Stop {
    const { port, text = "", file, aprs, to, pid, every, delay } = beacon;
    const stop = new AbortController();
    const send = async (): Promise<void> => {
      try {
        const typed = aprs ? encodeAprs(aprs, station.clock.wallTime()) : text;
        const source = file === undefined ? typed : await readBeaconFile(file);
        const info = beaconInfo(source, pid, station.ports.get(port)?.settings.paclen);
        if (!stop.signal.aborted) await station.sendUI(to, info, beacon);
      } catch (error) {
        report({ type: "error", message: `${port}: no beacon: ${messageOf(error)}`, port, error });
      }
    };
    sleep(station.clock, delay, stop.signal).then(send)
      .then(() => repeat(station.clock, every, send, stop.signal), () => {/* It was stopped. */});
    return (): void => stop.abort();
  },
};
