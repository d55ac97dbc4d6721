// The words and tables that the text summary and the report have in common.
import {
  counted,
  dateAndTime,
  percent,
  roughDuration,
  timeOfDay,
  withCommas,
} from "../../base/format.ts";
import { isSType } from "../../ax25/frame/control.ts";
import type {
  ConnectionSummary,
  Occupancy,
  Rung,
  StationSummary,
  Summary,
  Traffic,
} from "./views.ts";

const DAY = 86_400_000;

export interface Column {
  readonly heading: string;
  readonly numeric: boolean;
  readonly cells: readonly string[];
}

/** Writes a time as shortly as the capture's length allows. */
export type TimeFormat = (time: string | number) => string;

export function timeFormatOf({ first, last }: Summary, local?: boolean): TimeFormat {
  const long = first && last && Date.parse(last) - Date.parse(first) >= DAY;
  return (time) => long ? dateAndTime(time, local) : timeOfDay(time, local);
}

export function periodOf({ first, last }: Summary, local?: boolean): string {
  if (!first || !last) return "no times in the capture";
  const length = roughDuration(Date.parse(last) - Date.parse(first));
  return `${length} from ${dateAndTime(first, local)} ${local ? "local time" : "UTC"}`;
}

export function stationColumns(
  stations: readonly StationSummary[],
  withPort: boolean,
  time: TimeFormat,
): Column[] {
  return columns(stations, [
    ["Station", false, ({ call }) => call || "(blank)"],
    ["Port", false, ({ port }) => withPort && port],
    ["Frames", true, ({ frames }) => withCommas(frames)],
    ["Direct", true, ({ direct }) => withCommas(direct)],
    ["Bytes", true, ({ bytes }) => withCommas(bytes)],
    ["Share", true, ({ share }) => percent(share)],
    ["Last heard", false, ({ last }) => last && time(last)],
  ]);
}

export function connectionColumns(
  connections: readonly ConnectionSummary[],
  withPort: boolean,
  time: TimeFormat,
): Column[] {
  const both = (key: keyof Traffic, { fromCaller, fromCalled }: ConnectionSummary): string =>
    `${withCommas(fromCaller[key] ?? 0)}/${withCommas(fromCalled[key] ?? 0)}`;
  return columns(connections, [
    ["#", true, ({ id }) => `${id}`],
    ["Connection", false, nameOf],
    ["Port", false, ({ port }) => withPort && port],
    ["Version", false, ({ ax25 }) => ax25],
    ["Start", false, ({ start }) => start && time(start)],
    ["Duration", true, ({ duration }) => duration !== undefined && roughDuration(duration)],
    ["Bytes", true, (each) => both("bytes", each)],
    ["Bit/s", true, (each) => each.fromCaller.goodput !== undefined && both("goodput", each)],
    ["Resends", true, (each) => both("resends", each)],
    ["Missed", true, (each) => both("missed", each) !== "0/0" && both("missed", each)],
    ["Round trip", true, ({ roundTrip }) => roundTrip !== undefined && roughDuration(roundTrip)],
    ["End", false, endingOf],
  ]);
}

/** Leaves out the columns that no row has a value for. */
function columns<Row>(
  rows: readonly Row[],
  kinds: readonly [string, boolean, (row: Row) => string | false | undefined][],
): Column[] {
  return kinds.flatMap(([heading, numeric, cellOf]) => {
    const cells = rows.map(cellOf);
    return cells.some(Boolean) ? { heading, numeric, cells: cells.map((cell) => cell || "-") } : [];
  });
}

export function nameOf({ caller, called, via, partial }: ConnectionSummary): string {
  return `${caller} ${partial ? "~" : ">"} ${called}${via.length > 0 ? ` via ${via}` : ""}`;
}

export function endingOf({ state, endedBy }: Pick<ConnectionSummary, "state" | "endedBy">): string {
  if (state === "no-answer") return "no answer";
  if (state === "lost" && endedBy) return `lost, says ${endedBy}`;
  return endedBy ? `${state} by ${endedBy}` : state;
}

/** The notes under the table of connections. */
export function connectionsLegend({ connections, forgotten }: Summary): string {
  return [
    "Pairs of figures are from the first station, then from the second.",
    connections.some(({ partial }) => partial) && "With ~, the call itself was not heard.",
    connections.some(({ fromCaller, fromCalled }) => fromCaller.missed + fromCalled.missed > 0) &&
    "Missed frames were sent, but are not in the capture.",
    forgotten.connections > 0 &&
    `${counted(forgotten.connections, "earlier connection")} did not fit.`,
  ].filter(Boolean).join(" ");
}

export function meanOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / (values.length || 1);
}

/** How busy a port was, and what that figure rests on. */
export function occupancyInWords(occupancy: Occupancy): string {
  const { busy, interval, airtime, bitrate, basis, overfull } = occupancy;
  const rate = `at ${withCommas(bitrate)} bit/s${basis === "given" ? "" : ` (${basis})`}`;
  if (interval === undefined) return `${roughDuration(airtime)} on the air ${rate}`;
  if (overfull) return `more traffic than fits ${rate}: set the bitrate`;
  const peak = `${percent(Math.max(...busy))} in the busiest ${roughDuration(interval)}`;
  return `${percent(meanOf(busy))} busy ${rate}, ${peak}`;
}

/** A frame's type and control field, such as `I ns=2 nr=0 P`. */
export function labelOf({ type, cr, pf, ns, nr }: Rung): string {
  const final = cr === "response" || cr === "legacy" && (isSType(type) || /^(UA|DM)$/.test(type));
  return type + (ns === undefined ? "" : ` ns=${ns}`) + (nr === undefined ? "" : ` nr=${nr}`) +
    (pf ? final ? " F" : " P" : "");
}

/** The time of a frame in its connection, or else its number. */
export function placeOf({ at, index }: Rung): string {
  return at === undefined ? `${index + 1}` : `${(at / 1000).toFixed(Math.abs(at) < 1e6 ? 2 : 0)} s`;
}
