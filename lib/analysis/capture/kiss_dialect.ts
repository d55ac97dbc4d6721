import { concat, NO_BYTES } from "../../base/bytes.ts";
import { FEND, KISS, type KissChecksum, TAG_LENGTH } from "../../ax25/framing/kiss.ts";
import { CHECKSUMS } from "../../ax25/framing/kiss_checksums.ts";
import { KissDeframer } from "../../ax25/framing/kiss_deframer.ts";

const [SAMPLE_BYTES, SAMPLE_FRAMES] = [65_536, 64];
/** The share of the frames that must have a good checksum, since a noisy line spoils some. */
const MAJORITY = 2 / 3;
/** How many different frames rule chance out: a CRC has 16 bits, and BPQ's checksum only 8. */
const PROOF = [["smack", 1], ["flexnet", 1], ["bpq", 2], ["tncx", 2]] as const;
/** Two addresses and a control byte. */
const SHORTEST_FRAME = 15;

/** The AX.25 frame in an ACKMODE frame, if it is one and not a bare echo. */
export function untagged(type: number, payload: Uint8Array): Uint8Array | undefined {
  const holdsFrame = (type & 15) === KISS.ackmode && payload.length >= TAG_LENGTH + SHORTEST_FRAME;
  return holdsFrame ? payload.subarray(TAG_LENGTH) : undefined;
}

/** Tells a stream's checksum from its start, which may come a frame or a few bytes at a time. */
export class ChecksumGuess {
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
  for (const [name, proof] of PROOF) {
    let [good, bad] = [0, 0];
    for (const [type, payload] of frames.values()) {
      const opened = CHECKSUMS[name].open(type, payload);
      if (!opened) bad++;
      else if (opened[1] !== payload) good++;
    }
    if (good >= Math.max(proof, MAJORITY * (good + bad), best.good + 1)) best = { name, good };
  }
  return best.name;
}
