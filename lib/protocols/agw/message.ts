import { NO_BYTES, toBytes } from "../../base/bytes.ts";
import { ByteQueue } from "../../base/byte_queue.ts";
import { AxError } from "../../base/errors.ts";

/** The usual TCP port of an engine. */
export const AGW_PORT = 8000;
const HEADER_LENGTH = 36;

const AT = { port: 0, kind: 4, pid: 6, from: 8, to: 18, length: 28 } as const;

/** One message of the AGWPE TCP API, in either direction. */
export interface AgwMessage {
  /** A letter, whose case matters. */
  readonly kind: string;
  /** The radio port, from 0. */
  readonly port: number;
  readonly pid: number;
  /** The callsigns as they were sent: unchecked, perhaps empty, and not safe to print. */
  readonly from: string;
  readonly to: string;
  readonly data: Uint8Array;
}

/** A message in which what is left out is zero or empty. */
export type AgwMessageFields = Pick<AgwMessage, "kind"> & Partial<AgwMessage>;

export function encodeMessage(message: AgwMessageFields): Uint8Array {
  const { kind, port = 0, pid = 0, from = "", to = "", data = NO_BYTES } = message;
  const bytes = new Uint8Array(HEADER_LENGTH + data.length);
  bytes[AT.port] = port;
  bytes[AT.kind] = kind.charCodeAt(0);
  bytes[AT.pid] = pid;
  writeCall(bytes, AT.from, from);
  writeCall(bytes, AT.to, to);
  viewOf(bytes).setUint32(AT.length, data.length, true);
  bytes.set(data, HEADER_LENGTH);
  return bytes;
}

/** How much data the header at the start of `bytes` announces. */
function dataLength(bytes: Uint8Array): number {
  return viewOf(bytes).getUint32(AT.length, true);
}

/** Reads exactly one whole message. Its data is a view of `bytes`. */
function decodeMessage(bytes: Uint8Array): AgwMessage {
  return {
    kind: String.fromCharCode(bytes[AT.kind]),
    port: bytes[AT.port],
    pid: bytes[AT.pid],
    from: readText(bytes.subarray(AT.from, AT.from + CALL_LENGTH)),
    to: readText(bytes.subarray(AT.to, AT.to + CALL_LENGTH)),
    data: bytes.subarray(HEADER_LENGTH),
  };
}

/** The room for a callsign, in a header or a via list. */
export const CALL_LENGTH = 10;

const decoder = new TextDecoder();

/** The text before the first NUL. AGWPE leaves garbage after it. */
export function readText(field: Uint8Array): string {
  const end = field.indexOf(0);
  return decoder.decode(end < 0 ? field : field.subarray(0, end));
}

/** Puts a callsign into zeroed bytes, cut so that a NUL always follows it. */
export function writeCall(bytes: Uint8Array, at: number, call: string): void {
  bytes.set(toBytes(call).subarray(0, CALL_LENGTH - 1), at);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The most data that one message may carry, unless a parser is given another cap. */
export const MAX_DATA_LENGTH = 64 * 1024;

/** Cuts a stream of bytes into messages. */
export class AgwParser {
  readonly #unparsed = new ByteQueue();
  readonly #maxDataLength: number;

  constructor(maxDataLength: number = MAX_DATA_LENGTH) {
    this.#maxDataLength = maxDataLength;
  }

  /** How many bytes wait for the rest of their message. */
  get pending(): number {
    return this.#unparsed.length;
  }

  /**
   * Copies a chunk in, and gives the messages that are whole, which are the caller's to keep. At a
   * length beyond the cap the iterator throws an `AxError`. AGW has no way to find the next
   * message after that, so the stream must be closed.
   */
  push(chunk: Uint8Array): Generator<AgwMessage, void> {
    this.#unparsed.push(chunk);
    return this.#messages();
  }

  *#messages(): Generator<AgwMessage, void> {
    while (this.#unparsed.length >= HEADER_LENGTH) {
      const length = dataLength(this.#unparsed.peek());
      if (length > this.#maxDataLength) {
        throw new AxError(
          `this is not AGW: a message claims ${length} bytes, and the most is ${this.#maxDataLength}`,
        );
      }
      if (this.#unparsed.length < HEADER_LENGTH + length) return;
      yield decodeMessage(this.#unparsed.take(HEADER_LENGTH + length));
    }
  }
}
