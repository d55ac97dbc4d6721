import { AxError } from "../core/errors.ts";
import { BadFrame } from "../frame/frame.ts";
import { KISS } from "../framing/kiss.ts";
import { KissDeframer } from "../framing/kiss_deframer.ts";
import type { Batch, Reader } from "./reader.ts";

/** Reads a KISS stream, with the timestamps that gr-satellites puts before frames. */
export function kissReader(batch: Batch): Reader {
  let time: number | undefined;
  let length = 0;
  const deframer = new KissDeframer({
    frame(type: number, payload: Uint8Array): void {
      if ((type & 15) === KISS.timestamp && payload.length === 8) {
        time = payload.reduce((sum, byte) => sum * 256 + byte, 0);
        return;
      }
      batch.addKiss(type, payload, undefined, time);
      time = undefined;
    },
    damaged(type: number, payload: Uint8Array, problem: string): void {
      batch.add(new BadFrame(problem, payload), `${type >> 4}`, time);
      time = undefined;
    },
  });
  return {
    push(chunk: Uint8Array): void {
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
