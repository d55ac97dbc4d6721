// The data of an engine's replies and notices. A decoder gives nothing for data that it cannot read.
import { toBytes } from "../../base/bytes.ts";
import { printable } from "../../base/printable.ts";
import { readText, viewOf } from "./message.ts";

/** An engine's version, such as 2005.127. */
export interface AgwVersion {
  /** The number before the dot. */
  readonly major: number;
  /** The number after it. */
  readonly minor: number;
}

/** The data of `R`. */
export function encodeVersion({ major, minor }: AgwVersion): Uint8Array {
  return Uint8Array.of(major, major >> 8, 0, 0, minor, minor >> 8, 0, 0);
}

export function decodeVersion(data: Uint8Array): AgwVersion | undefined {
  if (data.length < 8) return undefined;
  const view = viewOf(data);
  return { major: view.getUint16(0, true), minor: view.getUint16(4, true) };
}

/** One of an engine's radio ports. */
export interface AgwPort {
  /** Its number in messages, from 0. */
  readonly port: number;
  /** Safe to print, and without the `Port1` that leads it on the wire. */
  readonly description: string;
}

/** The data of `G`. */
export function encodePorts(ports: readonly AgwPort[]): Uint8Array {
  const entries = ports.map(({ port, description }) =>
    `Port${port + 1} ${description.replace(/[;\0]/g, ",")};`
  );
  return toBytes(`${ports.length};${entries.join("")}\0`);
}

export function decodePorts(data: Uint8Array): AgwPort[] | undefined {
  const [count, ...entries] = readText(data).split(";");
  if (!/^\s*\d+\s*$/.test(count)) return undefined;
  // Dire Wolf through 1.7 also lists the channels that it lacks, and does not count them.
  return entries.filter((entry) => entry !== "" && !entry.includes("INVALID CHANNEL"))
    .slice(0, Number(count)).map((entry, index) => {
      const named = /^Port ?([1-9]\d{0,2})\b(.*)$/s.exec(entry);
      const description = printable((named?.[2] ?? entry).trim());
      return { port: named ? Number(named[1]) - 1 : index, description };
    });
}

/** What an engine says of a port. Dire Wolf and LinBPQ always give the same figures. */
export interface AgwCapabilities {
  /** In bits a second. The wire has only 1200 and its doublings. */
  readonly bitrate: number;
  /** Absent unless the engine adjusts itself to the traffic. */
  readonly traffic?: number;
  /** The wait from keying up to the first frame, in milliseconds. */
  readonly txdelay: number;
  /** How long the radio stays keyed after the last, in milliseconds. */
  readonly txtail: number;
  /** The chance of taking a free slot, from 0 to 255. */
  readonly persist: number;
  /** The length of a slot, in milliseconds. */
  readonly slottime: number;
  /** How many frames a link may have unacknowledged: MAXFRAME. */
  readonly window: number;
  /** How many links are up. */
  readonly links: number;
  /** Bytes received in the last two minutes. */
  readonly received: number;
}

const SLOWEST_BITRATE = 1200;
const NO_TRAFFIC_LEVEL = 0xff;
const TIME_UNIT_MS = 10;

/** The data of `g`. Each figure becomes the nearest that fits. */
export function encodeCapabilities(port: AgwCapabilities): Uint8Array {
  const data = new Uint8Array(12);
  data.set(Uint8ClampedArray.of(
    Math.min(3, Math.log2(port.bitrate / SLOWEST_BITRATE)),
    port.traffic ?? NO_TRAFFIC_LEVEL,
    port.txdelay / TIME_UNIT_MS,
    port.txtail / TIME_UNIT_MS,
    port.persist,
    port.slottime / TIME_UNIT_MS,
    port.window,
    port.links,
  ));
  data.set(encodeCount(port.received), 8);
  return data;
}

export function decodeCapabilities(data: Uint8Array): AgwCapabilities | undefined {
  if (data.length < 12) return undefined;
  const [speed, traffic, txdelay, txtail, persist, slottime, window, links] = data;
  return {
    bitrate: SLOWEST_BITRATE * 2 ** speed,
    ...traffic === NO_TRAFFIC_LEVEL ? {} : { traffic },
    txdelay: txdelay * TIME_UNIT_MS,
    txtail: txtail * TIME_UNIT_MS,
    persist,
    slottime: slottime * TIME_UNIT_MS,
    window,
    links,
    received: viewOf(data).getUint32(8, true),
  };
}

/** The data of `y` and `Y`. */
export function encodeCount(count: number): Uint8Array {
  const data = new Uint8Array(4);
  viewOf(data).setUint32(0, Math.min(count, 0xffff_ffff), true);
  return data;
}

export function decodeCount(data: Uint8Array): number | undefined {
  return data.length < 4 ? undefined : viewOf(data).getUint32(0, true);
}

/** The data of the answer to `X`. */
export function encodeRegistered(registered: boolean): Uint8Array {
  return Uint8Array.of(Number(registered));
}

export function decodeRegistered(data: Uint8Array): boolean | undefined {
  return data.length < 1 ? undefined : data[0] !== 0;
}

/** What a `C` or a `d` from an engine tells. A refused call is `disconnected`. */
export type AgwNotice = "incoming" | "outgoing" | "disconnected" | "timed-out";

const TEXTS: Readonly<Record<AgwNotice, string>> = {
  "incoming": "CONNECTED To Station",
  "outgoing": "CONNECTED With Station",
  "disconnected": "DISCONNECTED From Station",
  "timed-out": "DISCONNECTED RETRYOUT With",
};

export function encodeNotice(notice: AgwNotice, remote: string): Uint8Array {
  return toBytes(`*** ${TEXTS[notice]} ${remote}\r\0`);
}

/** The notice, if it is one that engines are known to send, and its text without the ending. */
export function decodeNotice(data: Uint8Array): { notice: AgwNotice | undefined; text: string } {
  const text = readText(data).trim();
  return { notice: noticeIn(text), text };
}

function noticeIn(text: string): AgwNotice | undefined {
  if (text.includes("RETRYOUT")) return "timed-out";
  if (text.includes("DISCONNECTED")) return "disconnected";
  if (text.includes("CONNECTED To ")) return "incoming";
  return text.includes("CONNECTED With ") ? "outgoing" : undefined;
}
