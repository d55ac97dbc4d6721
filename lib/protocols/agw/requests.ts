// What a client sends beside a header. A decoder gives nothing for data that it cannot read.
import { concat, NO_BYTES, toBytes } from "../../base/bytes.ts";
import { UsageError } from "../../base/errors.ts";
import { checkHopCount, MAX_HOPS } from "../../ax25/frame/path.ts";
import { CALL_LENGTH, readText, writeCall } from "./message.ts";

const LOGIN_FIELD_LENGTH = 255;

export interface AgwLogin {
  readonly user: string;
  readonly password: string;
}

/** The data of `P`. */
export function encodeLogin(login: AgwLogin): Uint8Array {
  const data = new Uint8Array(2 * LOGIN_FIELD_LENGTH);
  for (const [index, key] of (["user", "password"] as const).entries()) {
    const bytes = toBytes(login[key]);
    if (bytes.length >= LOGIN_FIELD_LENGTH) {
      throw new UsageError(`an AGW ${key} has at most ${LOGIN_FIELD_LENGTH - 1} bytes`);
    }
    data.set(bytes, index * LOGIN_FIELD_LENGTH);
  }
  return data;
}

export function decodeLogin(data: Uint8Array): AgwLogin | undefined {
  if (data.length <= LOGIN_FIELD_LENGTH) return undefined;
  return {
    user: readText(data.subarray(0, LOGIN_FIELD_LENGTH)),
    password: readText(data.subarray(LOGIN_FIELD_LENGTH, 2 * LOGIN_FIELD_LENGTH)),
  };
}

/** The data of `v`, or with `info` that of `V`. It cannot mark a digipeater as used. */
export function encodeVia(via: readonly string[], info: Uint8Array = NO_BYTES): Uint8Array {
  checkHopCount(via.length);
  const list = new Uint8Array(1 + via.length * CALL_LENGTH);
  list[0] = via.length;
  via.forEach((call, index) => writeCall(list, 1 + index * CALL_LENGTH, call));
  return concat([list, info]);
}

/** The calls are as they were sent. In `v`, ignore `info`: AGWterminal adds a spare byte. */
export function decodeVia(data: Uint8Array): { via: string[]; info: Uint8Array } | undefined {
  const [count] = data;
  const end = 1 + count * CALL_LENGTH;
  if (data.length === 0 || count > MAX_HOPS || data.length < end) return undefined;
  const via = Array.from(
    { length: count },
    (_, index) => readText(data.subarray(1 + index * CALL_LENGTH, 1 + (index + 1) * CALL_LENGTH)),
  );
  return { via, info: data.subarray(end) };
}

/** The data of `K`, in either direction. */
export function encodeRaw(port: number, frame: Uint8Array): Uint8Array {
  return concat([Uint8Array.of(port << 4), frame]);
}

/** The frame in a `K`. Its port is the header's, for some engines always lead with 0. */
export function decodeRaw(data: Uint8Array): Uint8Array {
  return data.subarray(1);
}
