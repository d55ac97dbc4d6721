import { RecentMap } from "../../base/recent_map.ts";
import type { AprsDefinition, Draft } from "./packet.ts";
import { applyDefinition } from "./telemetry.ts";

const MAX_STATIONS = 2048;
/** Several times what the specification allows a message. Longer ones are shown but not kept. */
const MAX_DEFINITION_LENGTH = 512;

/** The telemetry definitions of the stations that were defined most recently. */
export class Definitions {
  readonly #byStation = new RecentMap<string, AprsDefinition>(MAX_STATIONS);

  /** Learns from a definition, or adds what is known to telemetry, from the station `src`. */
  follow(packet: Draft, src: string, length: number): void {
    const { inner, definition, addressee, telemetry, name } = packet;
    if (inner?.aprs) return this.follow(inner.aprs, inner.src, length);
    if (definition && addressee && length <= MAX_DEFINITION_LENGTH) {
      const station = addressee.toUpperCase().replace(/-0$/, "");
      const known = this.#byStation.get(station) ?? {};
      this.#byStation.set(station, Object.assign(known, definition));
    } else if (telemetry) {
      const known = this.#byStation.get(`${name ?? src}`.toUpperCase());
      if (known) applyDefinition(telemetry, known);
    }
  }
}
