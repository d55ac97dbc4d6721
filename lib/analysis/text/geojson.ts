import type { Packet } from "../../ax25/packet.ts";
import type { Writer } from "../capture/writer.ts";
import type { ByteWriter } from "../../base/byte_writer.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import { formatHop } from "../../ax25/frame/path.ts";
import { escaped } from "./json_values.ts";
import { aprsLayer } from "./layers/aprs.ts";
import { firstHand } from "./first_hand.ts";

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
      const { frame, aprs } = firstHand(heard, decoded);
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
