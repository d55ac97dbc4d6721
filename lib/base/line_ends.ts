import { CR, LF } from "./ascii.ts";

const NUL = 0x00;

/** Changes a stream of bytes, wherever it happens to be cut. */
export type Translate = (bytes: Uint8Array) => Uint8Array;

export const unchanged: Translate = (bytes) => bytes;

/** Turns every line end into CR, as on the air. Telnet's CR NUL is one too. */
export function toCr(): Translate {
  let last = NUL;
  return (bytes) =>
    bytes.filter((byte) => {
      const pairsWithCr = last === CR && (byte === LF || byte === NUL);
      last = byte;
      return !pairsWithCr;
    }).map((byte) => byte === LF ? CR : byte);
}

/** Turns every line end into CRLF, as terminals and TCP services want. */
export function toCrLf(): Translate {
  const unify = toCr();
  return (bytes) => addLineFeeds(unify(bytes));
}

export function addLineFeeds(bytes: Uint8Array): Uint8Array {
  return insertAfterEach(bytes, CR, LF);
}

/** Puts `added` after each `wanted`. */
export function insertAfterEach(bytes: Uint8Array, wanted: number, added: number): Uint8Array {
  if (!bytes.includes(wanted)) return bytes;
  const longer = new Uint8Array(2 * bytes.length);
  let length = 0;
  for (const byte of bytes) {
    longer[length++] = byte;
    if (byte === wanted) longer[length++] = added;
  }
  return longer.subarray(0, length);
}
