import { DAMAGE_MESSAGES } from "../../ax25/framing/framing.ts";
import { type FramingName, FRAMINGS } from "../../ax25/framing/framings.ts";
import type { Batch, Reader } from "../../protocols/records/batch.ts";

/** Reads a recording of a line whose framing is not KISS. */
export function framedReader(name: Exclude<FramingName, "kiss">, batch: Batch): Reader {
  const deframer = FRAMINGS[name].deframer({
    frame: (bytes): void => batch.addBytes(bytes),
    damaged: (bytes, damage): void => batch.addBad(DAMAGE_MESSAGES[damage], bytes),
  });
  return { push: (chunk): void => deframer.push(chunk), end: (): void => deframer.end?.() };
}
