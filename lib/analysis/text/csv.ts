import type { AprsWeather, ParsedPacket } from "../../protocols/aprs/packet.ts";
import type { Packet } from "../../ax25/packet.ts";
import type { Writer } from "../capture/writer.ts";
import type { ByteWriter } from "../../base/byte_writer.ts";
import { printable } from "../../base/printable.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import { formatHop } from "../../ax25/frame/path.ts";
import { originalPacket } from "../../protocols/aprs/decode.ts";

type Cell = ParsedPacket["text"] | number;

const APRS_COLUMNS = [
  ...["name", "latitude", "longitude", "altitude", "course", "speed", "symbol", "addressee"],
] as const satisfies (keyof ParsedPacket)[];
const WEATHER_COLUMNS = [
  ...["temperature", "humidity", "pressure", "windDirection", "windSpeed", "windGust"],
  ...["rainLastHour", "rainLastDay", "rainSinceMidnight"],
] as const satisfies (keyof AprsWeather)[];
const HEADER = [
  ...["time", "port", "src", "dest", "via", "type", "aprs", ...APRS_COLUMNS, ...WEATHER_COLUMNS],
  ...["comment", "warning", "text"],
];
/** Where a spreadsheet would start a formula. In some countries it starts a cell at a semicolon. */
const FORMULA = /(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g;

/** Writes a header, and then a row for each frame. */
export function csvWriter(): Writer {
  return {
    start: (out) => out.text(`${HEADER}\n`),
    write(out: ByteWriter, { frame: heard, port, time }: Packet): void {
      if (!(heard instanceof Frame)) return;
      const { frame, aprs } = originalPacket(heard);
      const cells: Cell[] = [
        time === undefined ? undefined : new Date(time).toISOString(),
        ...[
          port,
          `${frame.src}`,
          `${frame.dest}`,
          frame.via.map(formatHop).join(),
          frame.type,
          aprs?.type,
        ],
        ...APRS_COLUMNS.map((key) => aprs?.[key]),
        ...WEATHER_COLUMNS.map((key) => aprs?.weather?.[key]),
        aprs?.comment ?? aprs?.text,
        heard.warning ?? aprs?.warning,
      ];
      const row = [...cells.map(cellOf), quoted(printable(frame.info))];
      out.text(`${row}\n`);
    },
  };
}

function cellOf(cell: Cell): string {
  if (cell === undefined || typeof cell === "number") return `${cell ?? ""}`;
  const text = `${cell}`;
  return quoted(/[^ -~]/.test(text) ? printable(text) : text);
}

function quoted(text: string): string {
  const inert = text.replace(FORMULA, "$1'");
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
