import { UsageError } from "../base/errors.ts";
import type { Part } from "./part.ts";
import { apps } from "./parts/apps.ts";
import { beacons } from "./parts/beacons.ts";
import { digi } from "./parts/digi.ts";
import { heard } from "./parts/heard.ts";
import { id } from "./parts/id.ts";
import { igate } from "./parts/igate.ts";
import { ip } from "./parts/ip.ts";
import { listen, logins } from "./parts/listen.ts";
import { log } from "./parts/log.ts";
import { mqtt } from "./parts/mqtt.ts";
import { node } from "./parts/node.ts";
import { pipes } from "./parts/pipes.ts";
import { ports } from "./parts/ports.ts";
import type { StationSettings } from "./settings.ts";

/** All that a station runs. They start in this order, and stop in the opposite one. */
const PARTS: readonly Part<unknown>[] = [
  log,
  mqtt,
  heard,
  node,
  ports,
  id,
  digi,
  pipes,
  igate,
  ip,
  apps,
  beacons,
  logins,
  listen,
];

/** One thing for a station to run. */
export interface Planned {
  readonly part: Part<unknown>;
  readonly piece: unknown;
}

/** Finds every fault that shows without a start: it loads the apps, but opens no port. */
export async function planStation(settings: StationSettings): Promise<Planned[]> {
  if (needsCall(settings) && settings.call === undefined) {
    throw new UsageError(
      "nothing is sent without a callsign: give --call, set AX_CALL, or put call in the station file",
    );
  }
  const plan: Planned[] = [];
  for (const part of PARTS) {
    for (const piece of await part.pieces(settings)) plan.push({ part, piece });
  }
  return plan;
}

function needsCall({ apps, beacons, pipes, alias, digi, igate }: StationSettings): boolean {
  const gateNeedsIt = igate !== undefined && (igate.transmit !== false || igate.call === undefined);
  return apps.length + beacons.length + pipes.length > 0 || alias !== undefined || digi !== false ||
    gateNeedsIt;
}
