import { TelemetryDefinitions } from "../../../protocols/aprs/telemetry.ts";
import type { ParsedPacket } from "../../../protocols/aprs/packet.ts";
import { parseAprs } from "../../../protocols/aprs/decode.ts";
import type { ByteWriter } from "../../../base/byte_writer.ts";
import { writePrintable } from "../../../base/printable.ts";
import type { Frame } from "../../../ax25/frame/frame.ts";
import type { Layer } from "../layer.ts";
import { writeAprs } from "./aprs_text.ts";

export function aprsLayer(): Required<Omit<Layer<ParsedPacket>, "record">> {
  const definitions = new TelemetryDefinitions();
  const decode = (frame: Frame): ParsedPacket | undefined => {
    const packet = parseAprs(frame);
    if (packet) definitions.follow(packet, frame.src.toString(), frame.info.length);
    return packet;
  };
  return {
    key: "aprs",
    decode,
    describe(out: ByteWriter, packet: ParsedPacket, { info }: Frame): void {
      out.text("APRS ");
      if (!writeAprs(out, packet)) writePrintable(out, info);
    },
    skip(frame: Frame): void {
      // Definitions come as messages, which may be in third-party packets.
      if (frame.info[0] === 0x3a || frame.info[0] === 0x7d) decode(frame);
    },
  };
}
