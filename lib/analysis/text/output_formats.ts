import type { Writer } from "../capture/writer.ts";
import type { TraceOptions } from "./options.ts";

/** A format that ax writes. */
export interface Format {
  /**
   * What it is made of: `fields`, which may have names that AX.25 forbids, or the bytes of frames,
   * either in `hex` or as `binary`, which is unfit for a terminal.
   */
  readonly kind: "fields" | "hex" | "binary";
  /** The endings of the names of its files. */
  readonly extensions: readonly string[];
  open(options: TraceOptions): Promise<Writer>;
}

/** The formats that ax writes. Each is loaded when it is needed, to keep start-up short. */
export const FORMATS = {
  text: {
    kind: "fields",
    extensions: [],
    open: async (options) => new (await import("./text.ts")).TextWriter(options),
  },
  tnc2: {
    kind: "fields",
    extensions: [".tnc2", ".txt", ".log"],
    open: async (options) => (await import("./lines.ts")).tnc2Writer(options),
  },
  axlisten: {
    kind: "fields",
    extensions: [],
    open: async (options) => (await import("./axlisten.ts")).axlistenWriter(options),
  },
  json: {
    kind: "fields",
    extensions: [".json", ".jsonl", ".ndjson"],
    open: async () => (await import("./json.ts")).jsonWriter(),
  },
  csv: {
    kind: "fields",
    extensions: [".csv"],
    open: async () => (await import("./csv.ts")).csvWriter(),
  },
  geojson: {
    kind: "fields",
    extensions: [".geojson"],
    open: async () => (await import("./maps.ts")).geoJsonWriter(),
  },
  gpx: {
    kind: "fields",
    extensions: [".gpx"],
    open: async () => (await import("./maps.ts")).gpxWriter(),
  },
  hex: {
    kind: "hex",
    extensions: [".hex"],
    open: async () => (await import("./lines.ts")).hexWriter(),
  },
  kiss: {
    kind: "binary",
    extensions: [".kiss", ".kss"],
    open: async ({ time = "none" }) =>
      (await import("../capture/binary_writers.ts")).kissWriter(time !== "none"),
  },
  pcap: {
    kind: "binary",
    extensions: [".pcap", ".cap"],
    open: async () => (await import("../capture/binary_writers.ts")).pcapWriter(),
  },
  pcapng: {
    kind: "binary",
    extensions: [".pcapng"],
    open: async () => (await import("../capture/binary_writers.ts")).pcapngWriter(),
  },
} satisfies Record<string, Format>;

export type OutputFormat = keyof typeof FORMATS;

export const OUTPUT_FORMATS = Object.keys(FORMATS) as readonly OutputFormat[];

/** The format that a file's name asks for. */
export function formatOfFile(path: string): OutputFormat | undefined {
  const name = path.toLowerCase();
  return OUTPUT_FORMATS.find((format) => FORMATS[format].extensions.some((e) => name.endsWith(e)));
}
