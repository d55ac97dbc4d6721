import { UsageError } from "../../base/errors.ts";
import { Address } from "../../ax25/frame/address.ts";
import { Access, importLogins } from "./access.ts";
import { importApps, TTY_LINK } from "./apps.ts";
import { importId } from "./beacons.ts";
import { importDigi } from "./digi.ts";
import type { Directive, Setting } from "./directive.ts";
import { type Draft, sourcesOf, unlessEmpty } from "./draft.ts";
import { importListeners } from "./listeners.ts";
import { importNetRom } from "./netrom.ts";
import { importPipes } from "./pipes.ts";
import { importPorts } from "./ports.ts";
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
