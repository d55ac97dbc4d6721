import { createFrame } from "../../ax25/frame/create.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { isSent } from "../../ax25/frame/matchers.ts";
import type { Timer } from "../../base/clock.ts";
import { messageOf } from "../../base/errors.ts";
import { repeat, sleep } from "../../base/wait.ts";
import { encodeAprs } from "../../protocols/aprs/encode.ts";
import type { Port } from "../../station/port.ts";
import type { Station } from "../../station/station.ts";
import { StationPort } from "../../station/station_port.ts";
import { type Subscription, subscription } from "../../station/subscription.ts";
import type { FeatureContext, Stop } from "../common/descriptor.ts";
import { beaconInfo, readBeaconFile } from "./beacon.ts";
import type { Beacon, Id } from "./descriptor.ts";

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
  return identifyPorts(station, (port) => idFrame(port, id), id.every).close;
}

/** A port's own ID settings override the station's. */
function idFrame({ call, aliases, settings }: Port, id: Id): Frame {
  const [src, alias] = [call ?? id.call, aliases[0] ?? id.alias];
  const text = settings.idtext ?? id.text ?? (alias ? `${src}/${alias}` : `${src}`);
  const info = beaconInfo(text, undefined, Infinity);
  return createFrame({ src, dest: settings.idto ?? id.to, via: settings.idvia ?? id.via, info });
}

/**
 * Sends an ID one `interval` after a port's first transmission since its last ID, so that a silent
 * port stays silent. Closing it sends the IDs that are pending at once.
 */
export function identifyPorts(
  station: Station,
  frameFor: (port: Port) => Frame,
  interval: number,
): Subscription {
  // IDs are recognised by their info field, which a pipe's copy shares.
  const ids = new WeakSet<Uint8Array>();
  const pending = new Map<Port, Timer>();
  const identify = (port: Port): void => {
    pending.get(port)?.cancel();
    pending.delete(port);
    const frame = frameFor(port);
    ids.add(frame.info);
    // A port that is down has already been reported, and needs no ID.
    (port instanceof StationPort ? port.identify(frame) : port.send(frame)).catch(() => {});
  };
  const listening = station.router.on(isSent, (sent, port) => {
    if (ids.has(sent.info) || pending.has(port)) return;
    pending.set(port, station.clock.after(interval, () => identify(port)));
  });
  return subscription(() => {
    listening.close();
    for (const port of pending.keys()) identify(port);
  });
}
