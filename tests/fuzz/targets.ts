import { agwEngine } from "./agw_engine.ts";
import { captures, diagnosis, outputs } from "./captures.ts";
import { consoles } from "./console.ts";
import { dashboard } from "./dashboard.ts";
import type { Dice } from "./dice.ts";
import { agw, aprs, frames, framings, networks } from "./protocols.ts";
import { servers } from "./servers.ts";
import { filters, imports, stationFiles, urls } from "./settings.ts";
import { sharing } from "./sharing.ts";
import { station } from "./station.ts";
import { terminal } from "./terminal.ts";

/** Makes one case from the dice, and throws if a property does not hold for it. */
export type Target = (dice: Dice) => void | Promise<void>;

/** Each target, and how many of its cases the test suite runs. */
export const TARGETS: Readonly<Record<string, readonly [Target, quick: number]>> = {
  frames: [frames, 2000],
  framings: [framings, 600],
  aprs: [aprs, 300],
  agw: [agw, 500],
  networks: [networks, 1500],
  captures: [captures, 200],
  outputs: [outputs, 60],
  diagnosis: [diagnosis, 25],
  dashboard: [dashboard, 15],
  terminal: [terminal, 300],
  filters: [filters, 1000],
  urls: [urls, 200],
  "station-files": [stationFiles, 150],
  imports: [imports, 15],
  station: [station, 12],
  servers: [servers, 36],
  sharing: [sharing, 100],
  "agw-engine": [agwEngine, 60],
  consoles: [consoles, 15],
};
