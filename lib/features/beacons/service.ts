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
import type { Subscription } from "../../station/subscription.ts";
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

/** The ID beacon: says who the station is on each port that has transmitted, and on no other. */
export class Identification {
  readonly #frameFor: (port: Port) => Frame;
  /** IDs are recognised by their info field, which a pipe's copy shares. */
  readonly #ids = new WeakSet<Uint8Array>();
  readonly #subscription: Subscription;
  /** The ports that have transmitted since they last identified. */
  readonly #due = new Map<Port, Timer>();

  /** Sends an ID one `interval` after a port's first transmission since its last ID. */
  constructor(station: Station, frameFor: (port: Port) => Frame, interval: number) {
    this.#frameFor = frameFor;
    this.#subscription = station.router.on(isSent, (sent, port) => {
      if (this.#ids.has(sent.info) || this.#due.has(port)) return;
      this.#due.set(port, station.clock.after(interval, () => this.#identify(port)));
    });
  }

  /** Identifies at once on every port that has transmitted since its last ID. */
  close(): void {
    this.#subscription.close();
    for (const port of this.#due.keys()) this.#identify(port);
  }

  #identify(port: Port): void {
    this.#due.get(port)?.cancel();
    this.#due.delete(port);
    const frame = this.#frameFor(port);
    this.#ids.add(frame.info);
    // A port that is down has already been reported, and needs no ID.
    (port instanceof StationPort ? port.identify(frame) : port.send(frame)).catch(() => {});
  }
}
