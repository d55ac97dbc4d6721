import { messageOf } from "../../base/errors.ts";
import { repeat, sleep } from "../../base/wait.ts";
import { createFrame } from "../../ax25/frame/create.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { encodeAprs } from "../../protocols/aprs/encode.ts";
import type { Port } from "../../station/port.ts";
import type { FeatureContext, Stop } from "../common/descriptor.ts";
import { beaconInfo, readBeaconFile } from "./beacon.ts";
import type { Beacon, Id } from "./descriptor.ts";
import { Identification } from "./identification.ts";

/** Sends a beacon after its delay, and then at its interval. */
export function startBeacon(beacon: Beacon, { station, report }: FeatureContext): Stop {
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
}

/** Sends the ID on each port that transmits. */
export function startId(id: Id, { station }: FeatureContext): Stop {
  const identification = new Identification(station, (port) => frameFor(port, id), id.every);
  return (): void => identification.close();
}

/** A port's own ID settings override the station's. */
function frameFor({ call, aliases, settings }: Port, id: Id): Frame {
  const [src, alias] = [call ?? id.call, aliases[0] ?? id.alias];
  const text = settings.idtext ?? id.text ?? (alias ? `${src}/${alias}` : `${src}`);
  const info = beaconInfo(text, undefined, Infinity);
  return createFrame({ src, dest: settings.idto ?? id.to, via: settings.idvia ?? id.via, info });
}
