import { concat } from "../../base/bytes.ts";
import { AxError } from "../../base/errors.ts";
import { fromByteString } from "../../base/text_encoding.ts";
import { terminalSafeJson } from "../../analysis/text/json_values.ts";

export const OPEN_ACTIVE = 128;
export const STATUS = { mayAccept: 1, connected: 2, busy: 4 } as const;
export const TRACE = { received: 1, sent: 2, supervisory: 4 } as const;

/** The text of each error, by its code. */
const ERRORS = [
  "Ok",
  "Unspecified",
  "Bad or missing type",
  "Invalid handle",
  "No memory",
  "Bad or missing mode",
  "Invalid local address",
  "Invalid remote address",
  "Bad or missing family",
  "Duplicate socket",
  "No such port",
  "Invalid protocol",
  "Bad parameter",
  "No buffers",
  "Unauthorised",
  "No Route",
  "Operation not supported",
  "Not connected",
] as const;

export type Outcome = typeof ERRORS[number];
export type Message = Readonly<Record<string, unknown>>;

/** A request that is answered with one of the protocol's errors. */
export class RhpError extends AxError {
  constructor(readonly outcome: Outcome) {
    super(outcome);
  }
}

export function outcomeFields(outcome: Outcome): Message {
  return { errCode: ERRORS.indexOf(outcome), errText: outcome };
}

const decoder = new TextDecoder();

/** Anything but a JSON object decodes as a request with no fields. */
export function decodeMessage(bytes: Uint8Array): Message {
  try {
    return { ...JSON.parse(decoder.decode(bytes)) };
  } catch {
    return {};
  }
}

/** JSON in printable ASCII alone. */
export function encodeMessage(message: Message): Uint8Array {
  return fromByteString(terminalSafeJson(message));
}

export function withLength(bytes: Uint8Array): Uint8Array {
  return concat([Uint8Array.of(bytes.length >> 8, bytes.length), bytes]);
}

/** A request's `data`, in which each character is one byte. */
export function dataOf({ data }: Message): Uint8Array {
  if (typeof data !== "string" || /[\u0100-\uffff]/.test(data)) throw new RhpError("Bad parameter");
  return fromByteString(data);
}

/** A field that may come as a number or as text. Blank is the same as absent. */
export function textOf(value: unknown, error: Outcome): string | undefined {
  if (value === undefined || value === null) return undefined;
  if (typeof value !== "string" && typeof value !== "number") throw new RhpError(error);
  return `${value}`.trim() || undefined;
}

export function flagsOf({ flags }: Message): number {
  const number = Number(textOf(flags, "Bad parameter") ?? 0);
  if (!Number.isInteger(number) || number < 0) throw new RhpError("Bad parameter");
  return number;
}
