import { messageOf, UsageError } from "../../base/errors.ts";
import { SettingError } from "../../base/schema.ts";
import { parseCallPattern } from "../../ax25/frame/call_pattern.ts";
import { channelOfPort } from "../ports.ts";
import { MAX_PORTS } from "../../features/common/fields.ts";
import { parseSettings } from "../settings.ts";
import { type Block, Setting } from "./directive.ts";
import { type Draft, plain, sourcesOf } from "./draft.ts";
import { interfaceKeys, type PortKeys, required } from "./interfaces.ts";
import { addReason, applyRules, markImplied, settingOf } from "./rules.ts";
import { pruneInvalid } from "./validate.ts";
import { KISS_RULES, LINK_RULES, ROUTING_RULES } from "./table.ts";
import * as read from "./values.ts";
import type { XRouterFile } from "./xrouter_file.ts";

const MAX_PATTERNS = 1024;
// The bits of CFLAGS
const UPLINKS = 1;
const DOWNLINKS = 2;
const APP_DOWNLINKS = 4;
const NO_L3RTT = 8;
const FRAGMENTS = 16;

/** A translated port. Its name is its XRouter number, which its users already know. */
export interface ImportedPort {
  readonly name: string;
  readonly block: Block;
  readonly entry: Setting<PortKeys>;
  /** Its VALIDCALLS. */
  readonly permit?: readonly string[];
  sends: boolean;
}

export function importPorts(file: XRouterFile): ImportedPort[] {
  const ports: ImportedPort[] = [];
  const places = new Map<string, Block>();
  for (const block of file.all("PORT")) {
    let iface: Block | undefined;
    try {
      if (ports.length === MAX_PORTS) throw new UsageError(`ax has at most ${MAX_PORTS} ports`);
      const number = required(block, "INTERFACENUM", read.number);
      iface = file.numbered("INTERFACE", number.value);
      if (!iface) throw new UsageError(`there is no INTERFACE=${number.value}`);
      const channel = required(block, "CHANNEL", channelOf, "A");
      const keys = { ...interfaceKeys({ port: block, iface, file }), channel };
      const place = channelOfPort(parseSettings({ ports: { port: plain(keys) } }, ".").ports.port);
      if (places.has(place)) {
        throw new UsageError(`${places.get(place)?.head} has the same channel`);
      }
      const port = importPort(block, iface, keys, file);
      places.set(place, block);
      markImplied(number);
      ports.push(port);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      block.reason = error instanceof SettingError ? error.problem : messageOf(error);
      if (iface) iface.reason ??= block.reason;
    }
  }
  const inUse = sourcesOf(ports.map(({ entry }) => entry));
  for (const iface of file.blocks) if (inUse.includes(iface.head)) iface.reason = undefined;
  for (const port of ports) addTransmitter(port, ports);
  return ports.sort((a, b) => a.block.number - b.block.number);
}

function importPort(block: Block, iface: Block, keys: PortKeys, file: XRouterFile): ImportedPort {
  const { global } = file;
  const flags = settingOf(block.get("CFLAGS"), { read: read.number, initial: "3", strictest: "0" });
  const permit = block.list("VALIDCALLS", parseCallPattern);
  const excluded = [global, block].map((each) => each.list("EXCLUDE", parseCallPattern));
  const exclude = [...new Set(excluded.flatMap((each) => each?.value ?? []))];
  if (Math.max(exclude.length, permit?.value.length ?? 0) > MAX_PATTERNS) {
    throw new UsageError(`a port lists at most ${MAX_PATTERNS} callsigns`);
  }
  if (flags.value & FRAGMENTS) addReason(flags, "ax takes in fragments, and sends none (16)");
  const description = block.read("ID", String);
  markImplied(description);
  const entry: PortKeys = {
    ...keys,
    description: description?.value || undefined,
    ...kissParameters(block, keys),
    ...applyRules(LINK_RULES, block, global),
    incoming: flags.as(flags.value & UPLINKS ? undefined : false),
    outgoing: flags.as(
      flags.value & DOWNLINKS ? undefined : flags.value & APP_DOWNLINKS ? "apps" : "sysop",
    ),
    permit,
    exclude: new Setting(exclude.length > 0 ? exclude : undefined, sourcesOf(excluded)),
    ...greeting(block, global),
    ...routing(block, global, flags),
  };
  if (block.get("PACLEN")?.value === "0") {
    entry.window = addReason(block.read("MAXFRAME", String), "with PACLEN=0, the window adapts");
  }
  const name = `${block.number}`;
  pruneInvalid({ ports: { [name]: entry } });
  const named = [iface.get("TYPE"), iface.get("ID")].flatMap((each) => each ?? []);
  const setting = new Setting(entry, [block.head, iface.head, ...named]);
  return { name, block, entry: setting, permit: permit?.value, sends: true };
}

/** Channel A is the default of both programs. */
function channelOf(text: string): number | undefined {
  if (/^[A-P]$/i.test(text)) return parseInt(text, 36) - 10 || undefined;
  throw new UsageError(`"${text}" is not a channel from A to P`);
}

function kissParameters(block: Block, { framing, parameters }: PortKeys): Draft {
  if (framing && framing.value === undefined) {
    const all = Object.entries(applyRules(KISS_RULES, block));
    return Object.fromEntries(all.filter(([, each]) => !parameters || sourcesOf(each).length > 0));
  }
  for (const keyword of Object.keys(KISS_RULES)) {
    addReason(block.read(keyword, String), "it is for a KISS TNC, and this port has none");
  }
  return {};
}

function greeting(block: Block, global: Block): Draft {
  const text = block.read("CTEXT", String) ?? global.read("CTEXT", String);
  if (!text?.value) return { greeting: markImplied(text) };
  const flags = settingOf(block.get("CTFLAGS") ?? global.get("CTFLAGS"), {
    read: read.number,
    initial: "1",
  });
  if (flags.value > 3) addReason(flags, "ax greets only those who call on an AX.25 link (1 and 2)");
  const greet = [undefined, "alias", "call", "both"][flags.value & 3];
  if (!greet) return { greet: markImplied(flags) };
  const key = /^\/[\w./-]+$/.test(text.value) ? "greetingfile" : "greeting";
  return { [key]: text, greet: flags.as(greet) };
}

function routing(block: Block, global: Block, flags: Setting<number>): Draft {
  // A port that allows no links is of no use to other nodes.
  const initial = flags.value & (UPLINKS | DOWNLINKS) ? "10" : "0";
  const quality = settingOf(block.get("QUALITY"), {
    read: read.between(0, 511),
    initial,
    strictest: "0",
  });
  if (quality.value > 255) addReason(quality, "ax does not adjust a quality by itself (256)");
  if (quality.value % 256 === 0) return { quality: markImplied(quality) };
  return {
    quality: quality.as(quality.value % 256),
    ...applyRules(ROUTING_RULES, block, global),
    inp3: flags.as(!(flags.value & NO_L3RTT)),
  };
}

/** A port whose transmitter is missing must not use its own instead. */
function addTransmitter(port: ImportedPort, ports: readonly ImportedPort[]): void {
  const other = otherPort(port, "TXPORT", ports);
  if (other === undefined) return;
  port.sends = other !== "missing";
  const remark = "to be safe, since its TXPORT is missing";
  if (other === "missing") port.entry.value.transmit = new Setting(false, [], remark);
  else port.entry.value.txport = other;
}

/** The name of the port that a directive points to, unless that is the port's own. */
export function otherPort(
  { block }: ImportedPort,
  keyword: string,
  ports: readonly ImportedPort[],
): Setting<string> | "missing" | undefined {
  const directive = block.get(keyword);
  if (!directive) return undefined;
  const number = directive.read((text) => read.number(text.split(/[\s,]/)[0]));
  if (number?.value === 0 || number?.value === block.number) return markImplied(number);
  const other = ports.find(({ block }) => block.number === number?.value);
  return other && number?.as(other.name) ||
    (addReason(number, "that port is not in the station file") ?? "missing");
}

/** The names of some ports, or undefined if they are all that there are. */
export function namesOf(
  some: readonly ImportedPort[],
  all: readonly ImportedPort[],
): string[] | undefined {
  return some.length === all.length ? undefined : some.map(({ name }) => name);
}
