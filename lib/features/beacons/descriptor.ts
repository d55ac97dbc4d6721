import * as v from "valibot";
import { UsageError } from "../../base/errors.ts";
import {
  about,
  type Checked,
  converted,
  duration,
  flag,
  integer,
  list,
  parsed,
  section,
  SettingError,
  text,
} from "../../base/schema.ts";
import { APRS_DESTINATION, type AprsOptions, encodeAprs } from "../../protocols/aprs/encode.ts";
import { parseLength, parsePoint } from "../../protocols/aprs/parse_place.ts";
import { parseSymbol } from "../../protocols/aprs/symbols.ts";
import { at, checkPorts, sendingPorts } from "../common/checks.ts";
import type { Feature, StationOutline } from "../common/descriptor.ts";
import { address, digipeaters, either, path, type Schema, unlessOff } from "../common/fields.ts";
import { beaconInfo, parseInterval } from "./beacon.ts";

const MAX_BEACONS = 64;

const interval = parsed(parseInterval);
const via = v.optional(about("Digipeaters, as in [WIDE1-1, WIDE2-1]", digipeaters));
const place = parsed(parsePoint);
const pair = v.pipe(
  list(text, 2),
  v.transform((degrees): string | number => degrees.join()),
  place,
);

const position = either([place, pair], (input) => Array.isArray(input) ? pair : place);

const APRS = {
  position: v.optional(about("An APRS position, as in [51.5, -0.12] or IO91wm", position)),
  symbol: v.optional(about("Its symbol, as in digipeater or /#", parsed(parseSymbol))),
  altitude: v.optional(about("Its altitude, as in 120m or 400ft", parsed(parseLength))),
  comment: v.optional(about("Text after the position", text)),
  compressed: v.optional(about("Use the shorter and finer form of position", flag)),
  ambiguity: v.optional(about("How many digits of the position to withhold", integer(0, 4))),
  messaging: v.optional(about("Say that the station takes APRS messages", flag)),
  object: v.optional(about("The name of something else that is at the position", text)),
  killed: v.optional(about("Withdraw the object", flag)),
  status: v.optional(about("An APRS status", text)),
} as const;

const beaconSettings = (folder: string) =>
  section({
    port: v.optional(about("The port's name; by default, every port that can send", text)),
    every: about("The time between beacons, from 30s up", interval),
    text: v.optional(about("What to send, with <0xNN> for any byte", text)),
    file: v.optional(about("A file of text, read afresh for each beacon", path(folder))),
    ...APRS,
    to: v.optional(about("The destination; ID by default, or APZAX for APRS", address)),
    via,
    call: v.optional(about("The address to send from; the station's by default", address)),
    pid: v.optional(about("The protocol identifier; 0xF0 by default", integer(0, 255))),
    delay: v.optional(about("The wait before the first one", duration("0", "1d")), "5s"),
  });

const ID_SETTINGS = {
  every: v.optional(about("How long after a transmission the ID follows", interval), "10m"),
  text: v.optional(about("By default, the station's call and alias", text)),
  to: v.optional(about("The destination", address), "ID"),
  via,
} as const;

type WrittenBeacon = v.InferOutput<ReturnType<typeof beaconSettings>>;
type IdSettings = Checked<typeof ID_SETTINGS>;

/** A scheduled beacon. Times are in milliseconds. */
export interface BeaconEntry extends WrittenBeacon {
  readonly to: string;
  /** What an APRS beacon is made from. Its `text` is then that packet, without the time. */
  readonly aprs?: AprsOptions;
}

/** A scheduled beacon on one port. */
export type Beacon = BeaconEntry & { readonly port: string };

/** The ID beacon, with the names that it gives. */
export type Id = IdSettings & { readonly call: string; readonly alias?: string };

/** The beacons that are sent on a schedule. */
export const beaconsDescriptor: Feature<"beacons", readonly BeaconEntry[], Beacon> = {
  name: "beacons",
  stage: "apps",
  settings: (folder) =>
    v.nullish(about("Scheduled beacons", list(beaconSchema(folder), MAX_BEACONS)), []),
  check: (beacons, station) => beacons.forEach((each, index) => checkBeacon(station, each, index)),
  needsCall: () => true,
  onOpenPorts: (beacons, isOpen) =>
    beacons.filter(({ port }) => port === undefined || isOpen(port)),
  instances: (beacons, station) =>
    beacons.flatMap((beacon) =>
      (beacon.port ? [beacon.port] : beaconPorts(station)).map((port) => ({ ...beacon, port }))
    ),
  label: ({ port }) => `a beacon on ${port}`,
  load: async () => (await import("./service.ts")).startBeacon,
};

/** The ID beacon, which follows any transmission. */
export const idDescriptor: Feature<"id", IdSettings | false, Id> = {
  name: "id",
  settings: () => v.nullish(about("The ID beacon, or false for none", unlessOff(ID_SETTINGS)), {}),
  check: (id, station) => at(["id", "text"], () => checkLength(station, sendingPorts(station), id)),
  instances: (id, { call, alias }) => id && call !== undefined ? [{ ...id, call, alias }] : [],
  label: () => "the ID beacon",
  load: async () => (await import("./service.ts")).startId,
};

/** The schema of one scheduled beacon. */
export function beaconSchema(folder: string): Schema<BeaconEntry> {
  return v.pipe(beaconSettings(folder), converted(withContent));
}

function withContent(beacon: WrittenBeacon): BeaconEntry {
  const given = Object.entries(beacon).filter(([key]) => Object.hasOwn(APRS, key));
  if (given.length === 0) return { ...beacon, to: beacon.to ?? "ID" };
  if (beacon.text !== undefined || beacon.file !== undefined || beacon.pid !== undefined) {
    throw new UsageError("an APRS beacon takes no text, file or pid: use comment or status");
  }
  const aprs: AprsOptions = Object.fromEntries(given);
  return { ...beacon, to: beacon.to ?? APRS_DESTINATION, text: encodeAprs(aprs), aprs };
}

/** One sending port for each callsign on each transmitter, so that a beacon leaves once. */
function beaconPorts(station: StationOutline): string[] {
  const plans = sendingPorts(station).map((name) => ({ name, ...station.ports[name] }));
  const bySender = Map.groupBy(
    plans,
    ({ name, settings: { txport = name, call = station.call } }) => `${call} ${txport}`,
  );
  return [...bySender.values()]
    .map((same) => (same.find((plan) => plan.settings.txport === undefined) ?? same[0]).name);
}

function checkBeacon(station: StationOutline, beacon: BeaconEntry, index: number): void {
  const { port, text, file } = beacon;
  if ((text === undefined) === (file === undefined)) {
    throw new SettingError(["beacons", index], "give either a text or a file");
  }
  const senders = sendingPorts(station);
  if (port !== undefined) checkPorts(station, ["beacons", index, "port"], [port], senders);
  at(["beacons", index, "text"], () => checkLength(station, port ? [port] : senders, beacon));
}

function checkLength(
  { ports }: StationOutline,
  names: readonly string[],
  { text, pid }: Pick<BeaconEntry, "text" | "pid">,
): void {
  if (text === undefined) return;
  for (const name of names) beaconInfo(text, pid, ports[name].settings.paclen);
}
