import type { ByteWriter } from "../../../base/byte_writer.ts";
import { formatDuration } from "../../../base/duration.ts";
import { writePrintable } from "../../../base/printable.ts";
import { utf8Text } from "../../../base/text_encoding.ts";
import type { Frame } from "../../../ax25/frame/frame.ts";
import { type IpHeaders, readHeaders } from "../../../protocols/ip/headers.ts";
import { type Broadcast, decodeBroadcast } from "../../../protocols/netrom/broadcast.ts";
import {
  type CircuitId,
  decodePacket,
  type NetworkHeader,
} from "../../../protocols/netrom/packet.ts";
import { SIGNATURE } from "../../../protocols/netrom/fields.ts";
import { decodeProbe, KEEP_ALIVE, L3RTT } from "../../../protocols/netrom/l3rtt.ts";
import { recordedRoute, recordsRoute } from "../../../protocols/netrom/record_route.ts";
import { decodeRif, isWithdrawn, type RifRecord } from "../../../protocols/netrom/rif.ts";
import type { Layer } from "./layer.ts";
import { writeField, writeSafe } from "./values.ts";
import { ipLayer } from "./ip.ts";

/** A decoded packet. It also has the fields of its type, which are shown generically. */
interface DecodedPacket extends NetworkHeader {
  readonly type: string;
  readonly data?: Uint8Array;
  readonly ip?: IpHeaders;
}

type NetRomRecord =
  | Broadcast
  | { readonly type: "rif"; readonly nodes: RifRecord[] }
  | DecodedPacket;

const IP = ipLayer();
const IP_FAMILY = 0x0c;
/** The fields that are in milliseconds. */
const TIMES: ReadonlySet<string> = new Set([
  "smoothed",
  "last",
  "maxTripTime",
  "tripTime",
  "timeout",
]);
/** The fields that are not shown as `key=value`. */
const UNLISTED: ReadonlySet<string> = new Set(["type", "src", "dest", "call", "data"]);

export function netRomLayer(): Layer<NetRomRecord> {
  return { key: "netrom", decode, describe, record };
}

function decode({ type, info }: Frame): NetRomRecord | undefined {
  const broadcast = type === "UI" ? decodeBroadcast(info) : undefined;
  if (broadcast) return broadcast;
  if (info[0] !== SIGNATURE) return readPacket(info);
  const nodes = decodeRif(info);
  return nodes.length > 0 ? { type: "rif", nodes } : undefined;
}

function readPacket(info: Uint8Array): DecodedPacket | undefined {
  const packet = decodePacket(info);
  if (!packet?.src.legal || !packet.dest.legal) return undefined;
  if (!("data" in packet)) return packet;
  const { data } = packet;
  const header = { src: packet.src, dest: packet.dest, ttl: packet.ttl };
  const probe = packet.dest.equals(L3RTT) && decodeProbe(data);
  if (probe) return { ...header, type: "l3rtt", ...probe };
  if (packet.dest.equals(KEEP_ALIVE)) return { ...header, type: "keep-alive" };
  const route = recordsRoute(info) && { type: "record-route", route: recordedRoute(info) };
  if (route) return { ...header, ...route };
  const isIp = packet.type === "extension" && packet.family === IP_FAMILY;
  return isIp ? { ...packet, ip: readHeaders(data) } : packet;
}

/** What a packet carries is in hex as `data`, and as `text` too where it is UTF-8. */
function record(value: NetRomRecord): object {
  if (!("data" in value) || !value.data) return value;
  const { data, ip, ...fields } = value;
  return { ...fields, data: data.toHex(), ..."ip" in value ? { ip } : { text: utf8Text(data) } };
}

function describe(out: ByteWriter, record: NetRomRecord, frame: Frame): void {
  if ("ttl" in record) return describePacket(out, record, frame);
  writeSafe(out, record.type === "rif" ? "INP3" : `${record.type} from ${record.alias || "?"}`);
  if (record.type === "poll") return;
  let separator = ": ";
  for (const node of record.nodes) {
    out.text(separator);
    separator = ", ";
    if (node.alias) writeSafe(out, `${node.alias}:`);
    writeSafe(out, node.call.toString());
    if ("quality" in node) {
      writeField(out, " via ", node.neighbour.toString());
      out.labelled(" quality=", node.quality);
    } else if (isWithdrawn(node)) out.text(" withdrawn");
    else writeFields(out, { ...node, alias: "" });
  }
}

function describePacket(out: ByteWriter, packet: DecodedPacket, frame: Frame): void {
  const { src, dest, type, data, ip } = packet;
  writeSafe(out, src.toString());
  out.text(" > ");
  writeSafe(out, dest.toString());
  writeField(out, " ", type);
  writeFields(out, ip ? { ...packet, ip: undefined } : packet);
  if (!data?.length) return;
  out.text(": ");
  if (ip) IP.describe(out, ip, frame);
  else writePrintable(out, data);
}

/** `key=value` for each field, and just the name of a flag that is set. */
function writeFields(out: ByteWriter, fields: object): void {
  for (const key in fields) {
    const value: unknown = fields[key as keyof object];
    if (value === undefined || value === false || value === "" || UNLISTED.has(key)) continue;
    if (key === "options") {
      for (const each of Object.entries(value as object)) {
        writeField(out, " option", each.join("="));
      }
      continue;
    }
    writeField(out, " ", key);
    if (key === "mine" || key === "yours") {
      out.labelled("=", (value as CircuitId).index);
      out.labelled("/", (value as CircuitId).id);
    } else if (typeof value === "number" && !TIMES.has(key)) out.labelled("=", value);
    else if (value !== true) {
      out.text("=");
      writeSafe(out, typeof value === "number" ? formatDuration(value) : `${value}`);
    }
  }
}
