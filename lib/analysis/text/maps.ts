import type { Packet } from "../../ax25/packet.ts";
import type { Writer } from "../capture/writer.ts";
import type { ByteWriter } from "../../base/byte_writer.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import { formatHop } from "../../ax25/frame/path.ts";
import { escaped } from "./json_values.ts";
import { aprsLayer } from "./layers/aprs.ts";
import { originalPacket } from "../../protocols/aprs/decode.ts";
import type { ParsedPacket } from "../../protocols/aprs/packet.ts";
import { symbolName } from "../../protocols/aprs/symbols.ts";
import { printable } from "../../base/printable.ts";

/** What is not plain ASCII, and what would be markup in a page that embeds the file. */
const UNSAFE = /[^ -~]|[<>&]/g;

/** Writes a FeatureCollection with a point, on a line of its own, for each APRS position. */
export function geoJsonWriter(): Writer {
  const layer = aprsLayer();
  let separator = "\n";
  return {
    start: (out) => out.text('{"type":"FeatureCollection","features":['),
    ending: "\n]}\n",
    skip: ({ frame }) => frame instanceof Frame && layer.skip(frame),
    write(out: ByteWriter, { frame: heard, port, time }: Packet): void {
      const decoded = heard instanceof Frame && layer.decode(heard);
      if (!decoded) return;
      const { frame, aprs } = originalPacket(heard, decoded);
      if (aprs?.latitude === undefined) return;
      const { latitude, longitude, altitude, name } = aprs;
      const coordinates = [longitude, latitude, ...altitude === undefined ? [] : [altitude]];
      const properties = {
        time: time === undefined ? undefined : new Date(time),
        port,
        src: frame.src,
        dest: frame.dest,
        via: frame.via.map(formatHop),
        ...aprs,
        name: name ?? frame.src,
        latitude: undefined,
        longitude: undefined,
      };
      const feature = { type: "Feature", geometry: { type: "Point", coordinates }, properties };
      out.text(separator + JSON.stringify(feature).replace(UNSAFE, escaped));
      separator = ",\n";
    },
  };
}

const GPX_HEADER = '<?xml version="1.0" encoding="UTF-8"?>\n' +
  '<gpx version="1.1" creator="ax" xmlns="http://www.topografix.com/GPX/1/1">\n';

/** Writes a waypoint for each APRS position. */
export function gpxWriter(): Writer {
  return {
    start: (out) => out.text(GPX_HEADER),
    ending: "</gpx>\n",
    write(out: ByteWriter, { frame: heard, time }: Packet): void {
      if (!(heard instanceof Frame)) return;
      const { frame, aprs } = originalPacket(heard);
      if (aprs?.latitude === undefined) return;
      const { latitude, longitude, altitude, name, comment, text, symbol, type } = aprs;
      // GPX has no longitude 180, and fixes the order of the elements.
      out.text(`<wpt lat="${latitude}" lon="${longitude === 180 ? -180 : longitude}">`);
      writeElement(out, "ele", altitude?.toString());
      writeElement(out, "time", time === undefined ? undefined : new Date(time).toISOString());
      writeElement(out, "name", name ?? `${frame.src}`);
      writeElement(out, "cmt", comment ?? text);
      writeElement(out, "src", `${frame.src}`);
      writeElement(out, "sym", symbol && (symbolName(symbol) ?? symbol));
      writeElement(out, "type", type);
      out.text("</wpt>\n");
    },
  };
}

function writeElement(out: ByteWriter, tag: string, text: ParsedPacket["text"]): void {
  if (!text) return;
  // XML has no way to hold the last two characters of the basic plane.
  const content = printable(`${text}`).replace(/[\ufffe\uffff]/g, "\ufffd")
    .replace(/[<>&]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  out.text(`<${tag}>${content}</${tag}>`);
}
