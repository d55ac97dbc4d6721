import { Buffer } from "node:buffer";
import { Address } from "../../ax25/frame/address.ts";
import { UsageError } from "../../base/errors.ts";
import { wordsOf } from "../../base/schema.ts";
import { Access, importLogins } from "./access.ts";
import { importApps, TTY_LINK } from "./apps.ts";
import { importDigi, importPipes } from "./digi_and_pipes.ts";
import { type Block, type Directive, Setting } from "./directive.ts";
import { type Draft, plain, sourcesOf, unlessEmpty } from "./draft.ts";
import { importListeners } from "./listeners.ts";
import { type ImportedPort, importPorts } from "./ports.ts";
import { addReason, applyRules, markImplied, settingOf } from "./rules.ts";
import { pruneInvalid } from "./validate.ts";
import { NETROM_RULES } from "./table.ts";
import * as read from "./values.ts";
import type { XRouterFile } from "./xrouter_file.ts";

/** The station of an XROUTER.CFG, with the lines of its ACCESS.SYS and USERPASS.SYS. */
export async function xrouterStation(
  file: XRouterFile,
  ranges: readonly Directive[],
  passwords: readonly Directive[],
): Promise<Draft> {
  const { global } = file;
  const call = nodeCall(file);
  const name = global.read("NODEALIAS", (text) => text.toUpperCase());
  const isAddress = name && Address.lenient(name.value).legal &&
    read.call(name.value) !== call.value;
  const alias = isAddress ? name : undefined;
  const log = global.read("LOG", read.number);
  const ports = importPorts(file);
  const { id, beacons } = importId(ports, global);
  const logins = await importLogins(passwords);
  const access = new Access(ranges, unlessEmpty(logins) !== undefined);

  const listen = importListeners(file, ports, access);
  const hasTtyLink = sourcesOf(listen).some(({ keyword }) => keyword === "TTYLINKPORT");
  return {
    call,
    alias,
    log: log?.as(log.value > 0 ? "station.log" : undefined),
    id,
    ports: Object.fromEntries(ports.map(({ name, entry }) => [name, entry])),
    netrom: importNetRom(file, ports, isAddress ? undefined : name),
    apps: [...importApps(file, ports), ...hasTtyLink ? [TTY_LINK] : []],
    beacons,
    digi: importDigi(ports, global),
    pipes: unlessEmpty(importPipes(ports, alias ? [call.value, alias.value] : [call.value])),
    listen: unlessEmpty(listen),
    logins: unlessEmpty(logins),
  };
}

function nodeCall({ name, global }: XRouterFile): Setting<string> {
  const directive = global.get("NODECALL");
  if (!directive) throw new UsageError(`${name} has no NODECALL: is it an XROUTER.CFG or axports?`);
  const call = directive.read(read.call);
  if (call) return call;
  throw new UsageError(`${name}:${directive.line}: NODECALL: ${[...directive.reasons].at(-1)}`);
}

/** XRouter identifies on a timer, whether or not it has transmitted, as ax's beacons do. */
function importId(ports: readonly ImportedPort[], global: Block): Draft {
  const interval = settingOf(global.get("IDINTERVAL"), { read: read.number, initial: "15" });
  const every = interval.as(read.minutes(`${interval.value}`));
  const beacons = interval.value > 0 ? beaconsOf(ports, global, every) : markImplied(every) ?? [];
  const wanted = beacons.length;
  pruneInvalid({
    ports: Object.fromEntries(ports.map(({ name, entry }) => [name, entry])),
    beacons,
  });
  const id = beacons.length < wanted
    ? new Setting({ every }, [], "This stands in for a beacon that was left out.")
    : new Setting(
      false,
      [],
      wanted > 0
        ? "the beacons identify the station"
        : "XRouter sent no ID; remove this line if your licence asks for one",
    );
  return { id, beacons: unlessEmpty(beacons) };
}

function beaconsOf(
  ports: readonly ImportedPort[],
  global: Block,
  every: Setting<string>,
): Setting[] {
  const shared = global.read("IDTEXT", String);
  const beacon = (text?: Setting<string>, port?: string, path?: Setting<string[]>): Setting[] => {
    if (!text?.value) return markImplied(text) ?? [];
    const [to, ...via] = path?.value ?? [];
    const entry = { port, every: every.value, to, via: unlessEmpty(via), text: text.value };
    return [new Setting(entry, sourcesOf(every, path, text))];
  };
  const senders = ports.filter(({ sends }) => sends);
  // If a port has its own text or path, or too small a paclen, each port gets its own beacon.
  const isSpecial = ({ block, entry }: ImportedPort): unknown =>
    block.get("IDTEXT") ?? block.get("IDPATH") ??
      Number(plain(entry.value.paclen)) < Buffer.byteLength(shared?.value ?? "");
  if (!senders.some(isSpecial)) return beacon(shared);
  return senders.flatMap(({ name, block }) =>
    beacon(block.read("IDTEXT", String) ?? shared, name, block.read("IDPATH", read.calls))
  );
}

/** `alias` is the node alias, given only if it is not a valid AX.25 address. */
function importNetRom(
  file: XRouterFile,
  ports: readonly ImportedPort[],
  alias?: Setting<string>,
): Draft | undefined {
  const routing = ports.filter(({ entry }) => entry.value.quality).map(({ name }) => name);
  if (routing.length === 0) return undefined;
  const settings = applyRules(NETROM_RULES, file.global);
  if (Number(plain(settings.obsmin)) > Number(plain(settings.obsinit))) {
    addReason(file.global.read("OBSMIN", String), "it is above OBSINIT");
    settings.obsmin = plain(settings.obsinit);
  }
  const neighbours = file.blocks.filter(({ kind }) => kind === "ROUTES")
    .flatMap(({ directives }) => directives)
    .flatMap((line) => line.read(() => neighbourOf(line, routing)) ?? []);
  return { alias, ...settings, neighbours: unlessEmpty(neighbours) };
}

/** Reads `call port quality [!] [VIA digis] [maxframe frack paclen ...]`. */
function neighbourOf(line: Directive, routing: readonly string[]): Draft {
  const [call, port, quality, ...rest] = wordsOf(
    line.value.replace(/^ROUTE\s+ADD\s/i, "").replace("!", " "),
  );
  if (quality === undefined) throw new UsageError("a route is a call, a port and a quality");
  const name = `${read.number(port)}`;
  if (!routing.includes(name)) throw new UsageError(`port ${name} has no NET/ROM`);
  const via = rest.filter((word) => !/^(\d+|V|VIA)$/i.test(word)).map(read.call);
  if (rest.some((word) => /^0*[1-9]\d*$/.test(word))) {
    line.reasons.add("ax takes a link's timing and limits from its port");
  }
  return {
    call: read.call(call),
    port: name,
    quality: read.between(0, 255)(quality),
    via: unlessEmpty(via),
  };
}
