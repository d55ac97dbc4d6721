import type { ByteWriter } from "../../../base/byte_writer.ts";
import { formatIp } from "../../../protocols/ip/address.ts";
import { decodeArp } from "../../../protocols/ip/arp.ts";
import {
  type IcmpHeader,
  type IpHeaders,
  readHeaders,
  type TcpHeader,
} from "../../../protocols/ip/headers.ts";
import type { Layer } from "./layer.ts";
import { writeField, writeMeasure } from "./values.ts";

interface ArpRecord {
  readonly type: "request" | "reply";
  readonly senderCall: string;
  readonly senderIp: string;
  readonly targetCall?: string;
  readonly targetIp: string;
}

const ICMP_NAMES: Readonly<Record<string, string>> = {
  "0": "echo reply",
  "3": "unreachable",
  "3/0": "network unreachable",
  "3/1": "host unreachable",
  "3/2": "protocol unreachable",
  "3/3": "port unreachable",
  "3/4": "fragmentation needed",
  "4": "source quench",
  "5": "redirect",
  "8": "echo request",
  "11": "time exceeded",
  "12": "parameter problem",
  "13": "timestamp request",
  "14": "timestamp reply",
};

export function arpLayer(): Layer<ArpRecord> {
  return {
    key: "arp",
    decode({ info }): ArpRecord | undefined {
      const arp = decodeArp(info);
      return arp && {
        type: arp.type,
        senderCall: `${arp.senderCall}`,
        senderIp: formatIp(arp.senderIp),
        targetCall: arp.targetCall?.toString(),
        targetIp: formatIp(arp.targetIp),
      };
    },
    describe(out: ByteWriter, { type, senderCall, senderIp, targetIp }: ArpRecord): void {
      if (type === "request") out.text(`who has ${targetIp}? tell ${senderIp} at ${senderCall}`);
      else out.text(`${senderIp} is at ${senderCall}`);
    },
  };
}

export function ipLayer(): Layer<IpHeaders> {
  return { key: "ip", decode: ({ info }) => readHeaders(info), describe: writeIp };
}

function writeIp(out: ByteWriter, ip: IpHeaders): void {
  const { src, dest, icmp, udp, tcp } = ip;
  const ports = udp ?? tcp;
  out.text(ports ? `${src}:${ports.srcPort} > ${dest}:${ports.destPort}` : `${src} > ${dest}`);
  writeMeasure(out, " ttl=", ip.ttl, "");
  if (ip.moreFragments || ip.offset) {
    out.text(` fragment id=${ip.id} offset=${ip.offset ?? 0}${ip.moreFragments ? "+" : ""}`);
  }
  if (icmp) writeIcmp(out, icmp);
  else if (tcp) writeTcp(out, tcp);
  else if (udp) out.text(` UDP len=${udp.dataLength}`);
  else out.text(` protocol=${ip.protocol} len=${ip.length}`);
  if (ip.warning) writeField(out, " ", `(${ip.warning})`);
}

function writeIcmp(out: ByteWriter, { type, code, id, seq, mtu }: IcmpHeader): void {
  const exact = ICMP_NAMES[`${type}/${code}`];
  out.text(` ICMP ${exact ?? ICMP_NAMES[type] ?? `type=${type}`}`);
  if (!exact && code !== 0) out.text(` code=${code}`);
  writeMeasure(out, " id=", id, "");
  writeMeasure(out, " seq=", seq, "");
  writeMeasure(out, " mtu=", mtu, "");
}

function writeTcp(out: ByteWriter, { flags, seq, ack, window, mss, dataLength }: TcpHeader): void {
  out.text(` TCP ${flags.join() || "none"} seq=${seq}${ack === undefined ? "" : ` ack=${ack}`}`);
  writeMeasure(out, " win=", window, "");
  writeMeasure(out, " mss=", mss, "");
  writeMeasure(out, " len=", dataLength, "");
}
