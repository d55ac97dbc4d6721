import type { Timer } from "../../base/clock.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { isSent } from "../../ax25/frame/matchers.ts";
import type { Port } from "../../station/port.ts";
import type { Station } from "../../station/station.ts";
import { StationPort } from "../../station/station_port.ts";
import type { Subscription } from "../../station/subscription.ts";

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
