import { PacketOutput } from "../../lib/analysis/packet_output.ts";
import {
  FORMATS,
  OUTPUT_FORMATS,
  type OutputFormat,
} from "../../lib/analysis/text/output_formats.ts";
import { TIME_STYLES, type TimeStyle } from "../../lib/analysis/text/time.ts";
import { UsageError } from "../../lib/base/errors.ts";
import type { Matcher } from "../../lib/mod.ts";
import { type FlagTable, oneOf } from "../command_line/command.ts";
import { liveOutput } from "../common/live_output.ts";

/** The flags that say which frames are shown, and how. */
export type OutputFlags = {
  format: OutputFormat;
  filter?: string;
  time?: TimeStyle;
  hex?: true;
  summary?: true;
  follow?: string;
  report?: string;
  bitrate?: number;
};

export const FILTER_HELP = `Filters:
  Compare src, dest, via, call (any of those three), type, pid, port, dir or
  text with a value, or with several: type SABM,DISC. Values may have the
  wildcards * and ?. Combine with and, or, not and brackets.
  For APRS, aprs takes a kind such as position, weather or message, or * for
  any, and near takes a place and a distance: near 51.5/-0.12/30km.`;

export const OUTPUT_FLAGS: FlagTable<OutputFlags> = {
  format: {
    short: "-f",
    value: "<format>",
    help: `${OUTPUT_FORMATS.join(", ")} (default: text)`,
    default: "text",
    ...oneOf("an output format", OUTPUT_FORMATS),
  },
  filter: { value: "<expression>", help: "show only the frames that match" },
  time: {
    value: "<style>",
    help: "utc, local or none; utc and local also add times to tnc2, axlisten and kiss",
    ...oneOf("a style of time", TIME_STYLES),
  },
  hex: { short: "-x", help: "show each frame's bytes under its line of text" },
  summary: { help: "show stations, occupancy, connections and their faults, not frames" },
  follow: {
    value: "<call[,call]>",
    help: "show what is said on the connections of these stations",
  },
  report: {
    value: "<file.html>",
    help: "write the summary as a page, with plots and ladder diagrams",
  },
  bitrate: {
    value: "<bit/s>",
    help: "the radio's speed, for occupancy (default: measured)",
    parse: parseRate,
  },
};

function parseRate(text: string): number {
  if (/^\d{2,10}$/.test(text) && Number(text) >= 50) return Number(text);
  throw new UsageError(`--bitrate takes a whole number from 50 up, such as 9600, not "${text}"`);
}

export async function filterOf({ filter }: OutputFlags): Promise<Matcher | undefined> {
  if (filter === undefined) return undefined;
  return (await import("../../lib/analysis/text/filter.ts")).parseFilter(filter);
}

/** Where the packets come from. */
export interface Sources {
  /** The names of the files or ports. */
  sources?: readonly string[];
  portWidth?: number;
  /** Whether someone is watching, who wants the frames even while a report is made. */
  watched?: boolean;
}

/** Standard output, in the format that the flags ask for. */
export async function standardOutput(
  { format, time, hex, summary, follow, report, bitrate }: OutputFlags,
  { sources = [], portWidth, watched }: Sources = {},
): Promise<PacketOutput> {
  const instead = summary ? "--summary" : follow !== undefined && "--follow";
  if (instead && (hex || format !== "text" && format !== "json")) {
    throw new UsageError(`${instead} is written as text or json, not as ${hex ? "hex" : format}`);
  }
  if (bitrate && !summary && report === undefined) {
    throw new UsageError("--bitrate is for --summary and --report");
  }
  const terminal = Deno.stdout.isTerminal();
  if (terminal && FORMATS[format].kind === "binary") {
    throw new UsageError(`${format} is binary: send it to a file with > or to a program with |`);
  }
  if (hex && format !== "text") throw new UsageError(`--hex is for text, not for ${format}`);
  const colour = terminal && !Deno.env.get("NO_COLOR") && Deno.env.get("TERM") !== "dumb";
  // A replay can wait for a slow reader, but a live port cannot.
  const isLive = watched && !sources.every((source) => source.startsWith("file:"));
  const sink = isLive ? liveOutput : Deno.stdout;
  const style = { time, hex, colour, portWidth };
  if (!instead && report === undefined) {
    return new PacketOutput(await FORMATS[format].open(style), sink, "standard output");
  }
  const { DiagnosisOutput } = await import("./diagnosis_output.ts");
  const shown = !instead && (watched || hex || format !== "text");
  const frames = shown ? await FORMATS[format].open(style) : undefined;
  const json = format === "json";
  return new DiagnosisOutput(
    { summary, follow, report, bitrate, json, sources, frames, style },
    sink,
  );
}
