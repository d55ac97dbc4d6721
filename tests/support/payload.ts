import { seededRandom } from "../../lib/base/random.ts";

/** Binary data that is the same for the same seed. */
export function payload(length: number, seed = 1) {
  const random = seededRandom(seed);
  return Uint8Array.from({ length }, () => Math.floor(256 * random()));
}
