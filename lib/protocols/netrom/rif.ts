import { concat, toBytes } from "../../base/bytes.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { readAlias, readCall, SIGNATURE, writeCall } from "./fields.ts";

/** INP3 counts time in units of this many milliseconds. */
export const TICK_MS = 10;
/** A route beyond the hop horizon, or at the time horizon, is withdrawn. */
export const HOP_HORIZON = 30;
export const TIME_HORIZON = 600_000;
/** How many records, each with the longest alias, fit in a packet. */
export const RECORDS_PER_RIF = 13;

const RECORD_HEADER_LENGTH = 10;
const ALIAS_OPTION = 0;
const IP_OPTION = 1;

/** One route of a routing information frame. */
export interface RifRecord {
  readonly call: Address;
  readonly alias?: string;
  readonly hops: number;
  /** One way, in milliseconds. */
  readonly tripTime: number;
  readonly ip?: string;
  /** The values of other options in hex, by their type. */
  readonly options?: Readonly<Record<number, string>>;
}

export function isWithdrawn({ hops, tripTime }: Pick<RifRecord, "hops" | "tripTime">): boolean {
  return hops > HOP_HORIZON || tripTime >= TIME_HORIZON;
}

/** The records of a routing information frame, up to the first that is damaged. */
export function decodeRif(bytes: Uint8Array): RifRecord[] {
  const records: RifRecord[] = [];
  for (let at = 1; at + RECORD_HEADER_LENGTH <= bytes.length; at++) {
    let record: RifRecord = {
      call: readCall(bytes, at),
      hops: bytes[at + 7],
      tripTime: (bytes[at + 8] << 8 | bytes[at + 9]) * TICK_MS,
    };
    for (at += RECORD_HEADER_LENGTH; at < bytes.length && bytes[at] !== 0; at += bytes[at]) {
      if (bytes[at] < 2 || at + bytes[at] > bytes.length) return records;
      record = withOption(record, bytes[at + 1], bytes.subarray(at + 2, at + bytes[at]));
    }
    records.push(record);
  }
  return records;
}

function withOption(record: RifRecord, type: number, value: Uint8Array): RifRecord {
  if (type === ALIAS_OPTION) return { ...record, alias: readAlias(value, 0, value.length) };
  if (type === IP_OPTION && value.length >= 4) {
    const bits = value.length > 4 ? `/${value[4]}` : "";
    return { ...record, ip: value.subarray(0, 4).join(".") + bits };
  }
  return { ...record, options: { ...record.options, [type]: value.toHex() } };
}

/** Of the options, only the alias is written. */
export function encodeRif(records: readonly RifRecord[]): Uint8Array {
  const encoded = records.map(({ call, alias = "", hops, tripTime }) => {
    const option = alias === "" ? [] : [alias.length + 2, ALIAS_OPTION, ...toBytes(alias)];
    const bytes = new Uint8Array(RECORD_HEADER_LENGTH + option.length + 1);
    const ticks = Math.round(Math.min(tripTime, TIME_HORIZON) / TICK_MS);
    writeCall(bytes, 0, call);
    bytes.set([hops, ticks >> 8, ticks & 0xff, ...option], 7);
    return bytes;
  });
  return concat([Uint8Array.of(SIGNATURE), ...encoded]);
}
