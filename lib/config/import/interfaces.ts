import { UsageError } from "../../base/errors.ts";
import { wordsOf } from "../../base/schema.ts";
import { isLoopback } from "../../net/listening/address_ranges.ts";
import { type Block, Setting } from "./directive.ts";
import type { Draft } from "./draft.ts";
import { NO_IP_STACK } from "./reasons.ts";
import { addReason, markImplied } from "./rules.ts";
import * as read from "./values.ts";
import type { XRouterFile } from "./xrouter_file.ts";

/** A port's block, that of its interface, and the file that they are in. */
interface PortBlocks {
  readonly port: Block;
  readonly iface: Block;
  readonly file: XRouterFile;
}

/** The port settings that come from an INTERFACE. For KISS, `framing` holds no value. */
export type PortKeys = Draft & { url: Setting<string>; framing?: Setting<string | undefined> };

const FRAMINGS = new Map(
  Object.entries({ KISS: "kiss", AX25: "ax25", HDLC: "fcs", NETROM: "nrs", ETHER: "ether" }),
);

const KISS_OPTIONS = new Map(Object.entries<Draft>({
  NONE: {},
  POLLED: { polled: true },
  CHECKSUM: { checksum: "bpq" },
  ACKMODE: { ackmode: true },
  SLAVE: { slave: true },
  NOPARMS: { parameters: false },
}));

const TYPES = new Map(Object.entries<(blocks: PortBlocks) => PortKeys>({
  ASYNC({ iface }) {
    addReason(
      iface.read("CONFIG", String),
      "give the commands that start KISS as enter, or set tnc",
    );
    return {
      url: required(iface, "COM", read.device),
      baud: iface.read("SPEED", read.between(50, 4_000_000)),
      flow: flowOf(iface),
      ...framing(iface),
    };
  },
  TCP({ iface, file }) {
    const number = required(iface, "INTNUM", read.portNumber);
    const result = isServer(iface)
      ? server("tcp-listen", number, file)
      : { url: urlOf("tcp", required(iface, "IOADDR", read.host), number) };
    return { ...result, ...framing(iface) };
  },
  UDP: ({ iface }) => ({
    url: urlOf(
      "udp",
      required(iface, "IOADDR", read.host),
      required(iface, "COM", read.portNumber),
    ),
    local: required(iface, "INTNUM", read.portNumber),
    ...framing(iface),
  }),
  AGW({ iface, file }) {
    const password = iface.read("CONFIG", String);
    const host = required(iface, "IOADDR", read.host, "127.0.0.1");
    return {
      url: urlOf("agw", host, required(iface, "INTNUM", read.portNumber, "8000")),
      user: password && file.global.read("NODECALL", read.call),
      password,
    };
  },
  AXIP: ({ port, file }) => ({ url: urlOf("axip", partnerOf(port, file)) }),
  AXUDP: ({ port, file }) => ({
    url: urlOf("axudp", partnerOf(port, file), required(port, "UDPREMOTE", read.portNumber, "93")),
    local: required(port, "UDPLOCAL", read.portNumber, "93"),
  }),
  AXTCP({ iface, file }) {
    checkIp(file);
    const servers = iface.all("CONFIG").flatMap((line) => {
      line.isSecret = false;
      return line.read(serverOf) ?? [];
    });
    const number = required(iface, "INTNUM", read.between(0, 0xffff), "0");
    const first = number.value === 0 ? markImplied(number) ?? servers.shift() : undefined;
    if (number.value === 0 && !first) throw new UsageError("AXTCP needs INTNUM or CONFIG");
    return {
      ...first ? { url: urlOf("axtcp", first) } : server("axtcp-listen", number, file),
      partners: servers.length > 0 ? servers : undefined,
    };
  },
  EXTERNAL({ iface, port }) {
    if (port.get("IPADDRESS") && !/^[1-9]/.test(port.get("QUALITY")?.value ?? "")) {
      throw new UsageError(
        "the host serves the LAN itself; a QUALITY would make this an AX.25 port",
      );
    }
    const name = required(iface, "ID", (text) => read.host(text.replace(/^\/dev\//, "")));
    return { url: urlOf("ether", name) };
  },
  LOOPBACK: () => ({ url: new Setting("loop:") }),
  TUN() {
    throw new UsageError(NO_IP_STACK);
  },
}));

/** These types have one protocol, or none that makes a difference. */
const FIXED_PROTOCOL = ["AGW", "AXIP", "AXUDP", "AXTCP", "EXTERNAL", "LOOPBACK"];

/** Throws the reason if the port cannot be translated. */
export function interfaceKeys(blocks: PortBlocks): PortKeys {
  const { iface } = blocks;
  const type = required(iface, "TYPE", (text) => text.toUpperCase());
  const translate = TYPES.get(type.value);
  if (!translate) throw new UsageError(`ax has no interface of the type ${type.value}`);
  const result = translate(blocks);
  if (FIXED_PROTOCOL.includes(type.value)) markImplied(iface.read("PROTOCOL", String));
  return result;
}

/** Reads a directive that the block must have, unless there is a default. Throws otherwise. */
export function required<T>(
  block: Block,
  keyword: string,
  parse: (text: string) => T,
  initial?: string,
): Setting<T> {
  const directive = block.get(keyword);
  if (!directive && initial !== undefined) return new Setting(parse(initial));
  if (!directive) throw new UsageError(`${block.head} has no ${keyword}`);
  const setting = directive.read(parse);
  if (setting) return setting;
  throw new UsageError([...directive.reasons][0]);
}

export function isServer(iface: Block): boolean {
  const address = iface.get("IOADDR");
  return address !== undefined && (address.isImplied = /^0(\.0){0,3}$/.test(address.value));
}

/** XRouter's interface servers have no access control. */
export function openTo(file: XRouterFile): { host: string; allow?: Setting<string[]> } {
  if (!file.hasIp) return { host: "127.0.0.1" };
  const remark = "As under XRouter, anyone who reaches this port can transmit. Narrow this list.";
  return { host: "0.0.0.0", allow: new Setting(["0.0.0.0/0"], [], remark) };
}

function server(scheme: string, number: Setting<number>, file: XRouterFile): PortKeys {
  const { host, allow } = openTo(file);
  return { url: urlOf(scheme, new Setting(host), number), allow };
}

function urlOf(scheme: string, ...parts: Setting<string | number>[]): Setting<string> {
  const place = parts.map(({ value }) => value).join(":");
  return new Setting(`${scheme}://${place}`, parts.flatMap(({ from }) => from));
}

function checkIp(file: XRouterFile): void {
  if (file.hasIp) return;
  throw new UsageError(
    "XRouter keeps this link shut without an IPADDRESS; add one, and import again",
  );
}

function partnerOf(port: Block, file: XRouterFile): Setting<string> {
  checkIp(file);
  const partner = required(port, "IPLINK", read.host);
  if (partner.value !== "0.0.0.0") return partner;
  throw new UsageError("it takes any partner; give a port allow, as in docs/internet-links.md");
}

function serverOf(text: string): string {
  const [, host = "", number = ""] = wordsOf(text);
  return `${read.host(host)}:${read.portNumber(number)}`;
}

function flowOf(iface: Block): Setting<string | undefined> | undefined {
  const flow = iface.read("FLOW", read.between(0, 3));
  if (flow && flow.value & 2) addReason(flow, "software flow control would damage binary frames");
  return flow?.as(flow.value & 1 ? "hardware" : undefined);
}

function framing(iface: Block): Draft {
  const protocol = required(iface, "PROTOCOL", (text) => text.toUpperCase());
  if (["IP", "SLIP", "PPP"].includes(protocol.value)) throw new UsageError(NO_IP_STACK);
  const name = FRAMINGS.get(protocol.value);
  if (!name) throw new UsageError(`ax has no port for the protocol ${protocol.value}`);
  if (name !== "kiss") return { framing: protocol.as(name) };
  const options = iface.list("KISSOPTIONS", (word) => {
    const option = KISS_OPTIONS.get(word.toUpperCase());
    if (option) return option;
    throw new UsageError(`${word} is none of ${[...KISS_OPTIONS.keys()].join(", ")}`);
  });
  markImplied(options);
  const keys = options?.value.flatMap(Object.entries) ?? [];
  return {
    framing: protocol.as(undefined),
    ...Object.fromEntries(keys.map(([key, value]) => [key, options?.as(value)])),
  };
}

/** Whether a port's URL is this machine's own TCP port. */
export function isLocalTcpPort(url: string, number: number): boolean {
  const [, host, port] = /^(?:agw|tcp):\/\/(.*):(\d+)$/.exec(url) ?? [];
  return Number(port) === number && isLoopback(host);
}
