import { messageOf } from "../../base/errors.ts";
import { section, unknownNameError, validate } from "../../base/schema.ts";
import { warn } from "../../base/warning.ts";
import type { Subscription } from "../../station/subscription.ts";
import type { Station } from "../../station/station.ts";
import type { DigiDecision } from "./decision.ts";
import { startDigipeater } from "./service.ts";
import { DIGI_KEYS, type DigiSettings, digiSettings } from "./settings.ts";

/** Options of {@link digipeat}, which are those under `digi` in a station file. */
export interface DigiOptions extends Partial<Omit<DigiSettings, "viscous">> {
  /** How long a UI frame is held in case another digipeater repeats it, as in `"5s"`. */
  viscous?: string;
  /** Told what is done with each frame, and why. What it throws becomes a process warning. */
  onDecision?: (decision: DigiDecision) => void;
}

/**
 * Makes a station a digipeater, until the result is closed.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { digipeat } from "@ax25/ax/config";
 *
 * const station = await Station.open({ call: "N0CALL-1", ports: { vhf: "/dev/ttyUSB0" } });
 * digipeat(station, { "fill-in": true, onDecision: ({ reason }) => console.log(reason) });
 * ```
 */
export function digipeat(station: Station, options: DigiOptions = {}): Subscription {
  const { onDecision, ...written } = options;
  const settings = digiSettings(validate(section(DIGI_KEYS), written));
  const named = [...settings.ports ?? [], ...settings.routes.flatMap(({ from, to }) => [from, to])];
  const unknown = named.find((name) => !station.ports.has(name));
  if (unknown !== undefined) throw unknownNameError("port", unknown, [...station.ports.keys()]);
  return startDigipeater(station, settings, {
    onDecision: onDecision && ((decision): void =>
      void Promise.try(onDecision, decision)
        .catch((error) => warn(`onDecision failed: ${messageOf(error)}`))),
  });
}
