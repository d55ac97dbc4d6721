import type { ByteWriter } from "../../core/byte_writer.ts";
import { formatDuration } from "../../core/duration.ts";
import { writePrintable } from "../../core/printable.ts";
import type { Frame } from "../../frame/frame.ts";
import { type IpHeaders, readHeaders } from "../../ip/headers.ts";
import { type Broadcast, decodeBroadcast } from "../../netrom/broadcast.ts";
import { decodePacket } from "../../netrom/decode.ts";
import { SIGNATURE } from "../../netrom/fields.ts";
import { HEADER_LENGTH, type NetworkHeader } from "../../netrom/packet.ts";
import { decodeProbe, KEEP_ALIVE, L3RTT } from "../../netrom/probe.ts";
import { recordedRoute, recordsRoute } from "../../netrom/record_route.ts";
import { decodeRif, isWithdrawn, type RifRecord } from "../../netrom/rif.ts";
import type { Layer } from "../layer.ts";
import { writeSafe } from "../words.ts";
import { ipLayer } from "./ip.ts";

/** A packet's fields. What it carries is in hex as `data`, and as `text` too where it is UTF-8. */
interface PacketRecord extends NetworkHeader {
  readonly type: string;
  readonly data?: string;
  readonly text?: string;
  readonly ip?: IpHeaders;
}

type NetRomRecord =
  | Broadcast
  | { readonly type: "rif"; readonly nodes: RifRecord[] }
  | PacketRecord;

const IP = ipLayer();
const IP_FAMILY = 0x0c;
/** The fields that are in milliseconds, and those that text shows in another way. */
const TIMES: readonly string[] = ["smoothed", "last", "maxTripTime", "tripTime"];
const UNLISTED: readonly string[] = ["type", "src", "dest", "call", "data", "text"];

const decoder = new TextDecoder("utf-8", { ignoreBOM: true, fatal: true });

export function netRomLayer(): Layer<NetRomRecord> {
  return { key: "netrom", decode, describe };
}

function decode({ type, info }: Frame): NetRomRecord | undefined {
  const broadcast = type === "UI" ? decodeBroadcast(info) : undefined;
  if (broadcast) return broadcast;
  if (info[0] !== SIGNATURE) return packetRecord(info);
  const nodes = decodeRif(info);
  return nodes.length > 0 ? { type: "rif", nodes } : undefined;
}

function packetRecord(info: Uint8Array): PacketRecord | undefined {
  const packet = decodePacket(info);
  if (!packet?.src.legal || !packet.dest.legal) return undefined;
  if (!("data" in packet)) return packet;
  const { data, ...fields } = packet;
  const header = { src: packet.src, dest: packet.dest, ttl: packet.ttl };
  const probe = packet.dest.equals(L3RTT) && decodeProbe(data);
  if (probe) return { ...header, type: "l3rtt", ...probe };
  if (packet.dest.equals(KEEP_ALIVE)) return { ...header, type: "keep-alive" };
  const route = recordsRoute(info) && { type: "record-route", route: recordedRoute(info) };
  if (route) return { ...header, ...route };
  const isIp = packet.type === "extension" && packet.family === IP_FAMILY;
  return { ...fields, data: data.toHex(), ...isIp ? { ip: readHeaders(data) } : asText(data) };
}

function asText(data: Uint8Array): { text?: string } {
  try {
    return { text: decoder.decode(data) };
  } catch {
    return {};
  }
}

function describe(out: ByteWriter, record: NetRomRecord, frame: Frame): void {
  if ("ttl" in record) return describePacket(out, record, frame);
  writeSafe(out, record.type === "rif" ? "INP3" : `${record.type} from ${record.alias || "?"}`);
  if (record.type === "poll") return;
  for (const [index, node] of record.nodes.entries()) {
    const { alias, ...fields } = node;
    const words = "quality" in node
      ? `via ${node.neighbour} quality=${node.quality}`
      : isWithdrawn(node)
      ? "withdrawn"
      : wordsFor(fields);
    writeSafe(out, `${index === 0 ? ":" : ","} ${alias ? `${alias}:` : ""}${node.call} ${words}`);
  }
}

function describePacket(out: ByteWriter, record: PacketRecord, frame: Frame): void {
  const { ip, ...fields } = record;
  writeSafe(out, `${record.src} > ${record.dest} ${record.type} ${wordsFor(fields)}`);
  if (!record.data) return;
  out.text(": ");
  if (ip) IP.describe(out, ip, frame);
  else writePrintable(out, frame.info.subarray(HEADER_LENGTH));
}

/** `key=value` for each field, and just the name of a flag that is set. */
function wordsFor(fields: object): string {
  return Object.entries(fields)
    .filter(([key, value]) => value !== false && value !== "" && !UNLISTED.includes(key))
    .map(([key, value]) => {
      if (value === true) return key;
      if (key === "mine" || key === "yours") return `${key}=${value.index}/${value.id}`;
      if (key === "options") {
        return Object.entries(value).map((each) => `option${each.join("=")}`).join(" ");
      }
      return `${key}=${TIMES.includes(key) ? formatDuration(value) : value}`;
    }).join(" ");
}
