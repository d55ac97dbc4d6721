import { AxError } from "../../base/errors.ts";
import { BadFrame } from "../../ax25/frame/frame.ts";
import { DAMAGE_MESSAGES } from "../../ax25/framing/framing.ts";
import { KISS, type KissChecksum } from "../../ax25/framing/kiss.ts";
import { CHECKSUMS } from "../../ax25/framing/kiss_checksums.ts";
import { KissDeframer } from "../../ax25/framing/kiss_deframer.ts";
import { ChecksumGuess, untagged } from "./kiss_dialect.ts";
import type { Batch, Reader } from "../../protocols/records/batch.ts";

/** Reads KISS in any dialect, with the timestamps that gr-satellites puts before frames. */
export function kissReader(batch: Batch, given?: KissChecksum): Reader {
  const guess = new ChecksumGuess();
  let checksum: KissChecksum = "none";
  let time: number | undefined;
  let length = 0;
  const addInDialect = (sealedType: number, sealed: Uint8Array): void => {
    const opened = CHECKSUMS[checksum].open(sealedType, sealed);
    if (!opened) {
      return batch.add(new BadFrame(DAMAGE_MESSAGES.checksum, sealed), `${sealedType >> 4}`, time);
    }
    const [type, payload] = opened;
    const frame = untagged(type, payload);
    batch.addKiss(frame ? type & 0xf0 : type, frame ?? payload, undefined, time);
  };
  const deframer = new KissDeframer({
    frame(type: number, payload: Uint8Array): void {
      if ((type & 15) === KISS.timestamp && payload.length === 8) {
        time = payload.reduce((sum, byte) => sum * 256 + byte, 0);
        return;
      }
      if (checksum === "none" && (type & 15) === KISS.data) {
        batch.addKiss(type, payload, undefined, time);
      } else addInDialect(type, payload);
      time = undefined;
    },
    damaged(type: number, payload: Uint8Array, problem: string): void {
      batch.add(new BadFrame(problem, payload), `${type >> 4}`, time);
      time = undefined;
    },
  });
  return {
    push(chunk: Uint8Array): void {
      checksum = given ?? guess.after(chunk);
      length += chunk.length;
      deframer.push(chunk);
    },
    end(): void {
      if (length > 0 && deframer.skipped === length) {
        throw new AxError("it is not KISS: it has no FEND byte (0xC0)");
      }
      deframer.end();
    },
  };
}
