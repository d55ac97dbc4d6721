import { Definitions } from "../../../protocols/aprs/definitions.ts";
import type { Draft } from "../../../protocols/aprs/packet.ts";
import { parseAprs } from "../../../protocols/aprs/parse.ts";
import type { ByteWriter } from "../../../base/byte_writer.ts";
import { writePrintable } from "../../../base/printable.ts";
import type { Frame } from "../../../ax25/frame/frame.ts";
import type { Layer } from "../layer.ts";
import { writeAprs } from "./aprs_text.ts";

export function aprsLayer(): Required<Omit<Layer<Draft>, "record">> {
  const definitions = new Definitions();
  const decode = (frame: Frame): Draft | undefined => {
    const packet = parseAprs(frame);
    if (packet) definitions.follow(packet, frame.src.toString(), frame.info.length);
    return packet;
  };
  return {
    key: "aprs",
    decode,
    describe(out: ByteWriter, packet: Draft, { info }: Frame): void {
      out.text("APRS ");
      if (!writeAprs(out, packet)) writePrintable(out, info);
    },
    skip(frame: Frame): void {
      // Definitions come as messages, which may be in third-party packets.
      if (frame.info[0] === 0x3a || frame.info[0] === 0x7d) decode(frame);
    },
  };
}
