import { printable } from "../../base/printable.ts";
import { alignColumns, counted, withCommas } from "../../base/format.ts";
import type { TraceOptions } from "../text/options.ts";
import {
  type Column,
  connectionColumns,
  connectionsLegend,
  labelOf,
  meanOf,
  occupancyInWords,
  periodOf,
  placeOf,
  stationColumns,
  type TimeFormat,
  timeFormatOf,
} from "./tables.ts";
import type { Finding, Occupancy, Summary } from "./views.ts";

const WIDTH = 80;
const MAX_STATION_ROWS = 20;
const SPARK_WIDTH = 60;
const SPARKS = "·▁▂▃▄▅▆▇█";

/** A summary for a terminal. The findings come last, where they stay on the screen. */
export function summaryText(summary: Summary, options: TraceOptions = {}): string {
  const { frames, bad, bytes, stations, occupancy, connections, findings, forgotten } = summary;
  if (frames === 0) return `No frames${bad > 0 ? `, but for ${withCommas(bad)} bad` : ""}.\n`;
  const local = options.time === "local";
  const time = timeFormatOf(summary, local);
  const withPort = occupancy.length > 1;
  const types = Object.entries(summary.types).map(([type, count]) =>
    `${type}=${withCommas(count)}`
  );
  const many = stations.length > MAX_STATION_ROWS;
  const total = `${forgotten.stations > 0 ? "over " : ""}${withCommas(stations.length)}`;

  const sections: [string, string[]][] = [
    [
      `${counted(frames, "frame")}${bad > 0 ? ` and ${withCommas(bad)} bad` : ""}, ` +
      `${counted(bytes, "byte")}, ${periodOf(summary, local)}`,
      wrap(types.join(" ")),
    ],
    ["Occupancy", occupancy.flatMap((each) => occupancyLines(each, time))],
    [
      many ? `Stations: the busiest ${MAX_STATION_ROWS} of ${total}` : "Stations",
      table(stationColumns(stations.slice(0, MAX_STATION_ROWS), withPort, time)),
    ],
    [
      "Connections",
      connections.length === 0 ? ["None."] : [
        ...table(connectionColumns(connections, withPort, time)),
        ...wrap(connectionsLegend(summary)),
      ],
    ],
    ["Findings", findings.length === 0 ? ["None."] : findings.flatMap(findingLines).slice(1)],
  ];
  return sections.map(([heading, lines]) =>
    (options.colour ? `\x1b[1m${heading}\x1b[0m\n` : `${heading}\n`) +
    lines.map((line) => `${printable(`  ${line}`.trimEnd())}\n`).join("")
  ).join("\n");
}

function occupancyLines(occupancy: Occupancy, time: TimeFormat): string[] {
  const { port, busy, start, interval = 0, overfull } = occupancy;
  const words = `Port ${port}: ${occupancyInWords(occupancy)}`;
  if (start === undefined || overfull) return [words];
  const step = Math.ceil(busy.length / SPARK_WIDTH);
  const sparks = Array.from({ length: Math.ceil(busy.length / step) }, (_, i) => {
    const share = meanOf(busy.slice(i * step, (i + 1) * step));
    return SPARKS[Math.ceil(share * (SPARKS.length - 1))];
  });
  const end = Date.parse(start) + busy.length * interval;
  return [words, `${time(start)} ${sparks.join("")} ${time(end)}`];
}

function findingLines(finding: Finding, index: number): string[] {
  const { title, evidence, advice, count, connection: { id, caller, called }, rungs } = finding;
  const where = count > 1 ? `${count} connections, last #${id}` : `connection #${id}`;
  const rows = rungs.map((rung) => [
    placeOf(rung),
    rung.from === "caller" ? caller : called,
    labelOf(rung),
    rung.length > 0 ? `${rung.length} B` : "",
    rung.note ? `(${rung.note})` : "",
  ]);
  const frames = alignColumns(rows, { right: [true, false, false, true] });
  const body = [...wrap(evidence), ...frames.map((line) => `  ${line}`), ...wrap(advice)];
  return ["", `${index + 1}. ${title} (${where})`, ...body.map((line) => `   ${line}`)];
}

function table(columns: readonly Column[]): string[] {
  const headings = columns.map(({ heading }) => heading.toUpperCase());
  const rows = columns[0].cells.map((_, row) => columns.map(({ cells }) => cells[row]));
  return alignColumns([headings, ...rows], { right: columns.map(({ numeric }) => numeric) });
}

function wrap(text: string): string[] {
  return text.match(new RegExp(`\\S.{0,${WIDTH - 6}}(?=\\s|$)|\\S+`, "g")) ?? [];
}
