import { ByteWriter } from "../../base/byte_writer.ts";
import { NO_BYTES } from "../../base/bytes.ts";
import { AxError } from "../../base/errors.ts";
import { ADDRESS_LENGTH } from "../../ax25/frame/address_field.ts";
import { decodeFrame } from "../../ax25/frame/decode.ts";
import { BadFrame, MAX_FRAME_LENGTH } from "../../ax25/frame/frame.ts";
import { FEND } from "../../ax25/framing/kiss.ts";
import { kissReader } from "./kiss_reader.ts";
import type { LineParser } from "./text_reader.ts";
import type { Batch, Reader } from "../../protocols/records/batch.ts";

/** An offset has a colon, or is wider than the single bytes that follow it. */
const OFFSET = /^(?:0x)?([\da-f]{3,8})(?::\s+|\s+(?=[\da-f]{2}(?: |$)))/i;
/** The bytes of a row, with perhaps a wider gap in the middle, up to the column of text. */
const ROW = /^(?:(?:[\da-f]{2} ){8} (?=[\da-f]{2}(?: |$)))?(?:[\da-f]{2} ?)+/i;
/** As in a dump that was copied from a web page. */
const NO_BREAK_SPACE = /\xc2?\xa0/g;
const SEPARATORS = /[\s,:;-]+|\\x|\b0x/gi;

interface Row {
  /** Absent where the line stands alone. */
  offset?: number;
  bytes: Uint8Array;
}

function parseRow(text: string): Row | undefined {
  const line = text.replace(NO_BREAK_SPACE, " ");
  const offset = OFFSET.exec(line);
  const body = offset ? ROW.exec(line.slice(offset[0].length))?.[0] : line.split("#")[0];
  const groups = body?.split(SEPARATORS);
  if (!groups?.every((group) => group.length % 2 === 0 && /^[\da-f]*$/i.test(group))) return;
  const bytes = Uint8Array.fromHex(groups.join(""));
  return offset ? { offset: parseInt(offset[1], 16), bytes } : { bytes };
}

export function looksLikeHex(line: string): boolean {
  return (parseRow(line)?.bytes.length ?? 0) > ADDRESS_LENGTH;
}

/** A first byte of FEND means KISS, unless the row is a frame, or ax has marked it `# bad`. */
function opensKiss(line: string, { bytes }: Row): boolean {
  return bytes[0] === FEND && decodeFrame(bytes) instanceof BadFrame && !line.includes("# bad");
}

/**
 * Reads hex: a frame on each line, or dumps with offsets, in which offset zero starts a frame.
 * If the first byte is FEND, all the bytes together are a KISS stream.
 */
export class HexParser implements LineParser {
  readonly #batch: Batch;
  readonly #frame = new ByteWriter();
  /** The offset that the next row of a dump should have. */
  #offset = 0;
  #lastRow: Uint8Array = NO_BYTES;
  #repeats = false;
  #atStart = true;
  #kiss: Reader | undefined;

  constructor(batch: Batch) {
    this.#batch = batch;
  }

  line(line: string): void {
    // od and hexdump write a star for rows that repeat, and end with the total length.
    if (this.#offset > 0 && line.trim() === "*") return void (this.#repeats = true);
    const isTotal = this.#offset > 0 && /^[\da-f]{6,8}\s*$/i.test(line);
    const row = isTotal ? undefined : parseRow(line);
    if (this.#repeats) this.#repeatUpTo(isTotal ? parseInt(line, 16) : row?.offset ?? 0);
    if (isTotal) return this.#finishFrame();
    if (!row?.offset) this.#finishFrame();
    if (!row) throw new AxError("not pairs of hex digits");
    if (row.offset && row.offset !== this.#offset) {
      this.#frame.take();
      throw new AxError(`the offset should be 0 or ${this.#offset.toString(16)}`);
    }
    if (this.#atStart && opensKiss(line, row)) this.#kiss = kissReader(this.#batch);
    this.#atStart = false;
    this.#add(row.bytes);
    if (row.offset === undefined) this.#finishFrame();
  }

  end(): void {
    this.#finishFrame();
    this.#kiss?.end();
  }

  #add(bytes: Uint8Array): void {
    this.#offset += bytes.length;
    this.#lastRow = bytes;
    if (this.#kiss) this.#kiss.push(bytes);
    else if (this.#frame.length <= MAX_FRAME_LENGTH) this.#frame.bytes(bytes);
  }

  #repeatUpTo(offset: number): void {
    this.#repeats = false;
    if (offset - this.#offset > MAX_FRAME_LENGTH) {
      this.#frame.take();
      throw new AxError("the star before it stands for more than a frame");
    }
    while (this.#offset < offset && this.#lastRow.length > 0) this.#add(this.#lastRow);
  }

  #finishFrame(): void {
    if (this.#frame.length > 0) this.#batch.addBytes(this.#frame.take().slice());
    this.#offset = 0;
  }
}
