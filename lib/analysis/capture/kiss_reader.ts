import { AxError } from "../../base/errors.ts";
import { BadFrame } from "../../ax25/frame/frame.ts";
import { DAMAGE_MESSAGES } from "../../ax25/framing/framing.ts";
import { FEND, KISS, type KissChecksum, TAG_LENGTH } from "../../ax25/framing/kiss.ts";
import { CHECKSUMS } from "../../ax25/framing/kiss_checksums.ts";
import { KissDeframer } from "../../ax25/framing/kiss_deframer.ts";
import type { Batch, Reader } from "../../protocols/records/batch.ts";
import { concat, NO_BYTES } from "../../base/bytes.ts";

/** Reads KISS in any dialect, with the timestamps that gr-satellites puts before frames. */
export function kissReader(batch: Batch, given?: KissChecksum): Reader {
  const guess = new ChecksumDetector();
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

const SAMPLE_BYTES = 65_536;
const SAMPLE_FRAMES = 64;
/** The share of the frames that must have a good checksum, since a noisy line spoils some. */
const MIN_GOOD_SHARE = 2 / 3;
/** How many different frames rule chance out: a CRC has 16 bits, and BPQ's checksum only 8. */
const MIN_GOOD_FRAMES = [["smack", 1], ["flexnet", 1], ["bpq", 2], ["tncx", 2]] as const;
/** Two addresses and a control byte. */
const SHORTEST_FRAME = 15;

/** The AX.25 frame in an ACKMODE frame, if it is one and not a bare echo. */
function untagged(type: number, payload: Uint8Array): Uint8Array | undefined {
  const holdsFrame = (type & 15) === KISS.ackmode && payload.length >= TAG_LENGTH + SHORTEST_FRAME;
  return holdsFrame ? payload.subarray(TAG_LENGTH) : undefined;
}

/** Detects a stream's checksum from its start, which may come a frame or a few bytes at a time. */
class ChecksumDetector {
  #head: Uint8Array = NO_BYTES;
  #guesses = 0;
  #checksum: KissChecksum = "none";

  /** Takes the next chunk, and gives the best guess so far. */
  after(chunk: Uint8Array): KissChecksum {
    if (this.#head.length >= SAMPLE_BYTES || this.#guesses >= SAMPLE_FRAMES) return this.#checksum;
    this.#head = concat([this.#head, chunk.subarray(0, SAMPLE_BYTES)]);
    if (!chunk.includes(FEND)) return this.#checksum;
    this.#guesses++;
    return this.#checksum = guessChecksum(this.#head);
  }
}

function guessChecksum(head: Uint8Array): KissChecksum {
  const frames = new Map<string, [number, Uint8Array]>();
  new KissDeframer({
    frame(type: number, payload: Uint8Array): void {
      if (frames.size >= SAMPLE_FRAMES || payload.length <= SHORTEST_FRAME) return;
      frames.set(`${type} ${payload.toBase64()}`, [type, payload]);
    },
    damaged(): void {},
  }).push(head.subarray(0, SAMPLE_BYTES));
  let best: { name: KissChecksum; good: number } = { name: "none", good: 0 };
  for (const [name, minGood] of MIN_GOOD_FRAMES) {
    let good = 0;
    let bad = 0;
    for (const [type, payload] of frames.values()) {
      const opened = CHECKSUMS[name].open(type, payload);
      if (!opened) bad++;
      else if (opened[1] !== payload) good++;
    }
    if (good >= Math.max(minGood, MIN_GOOD_SHARE * (good + bad), best.good + 1)) {
      best = { name, good };
    }
  }
  return best.name;
}
