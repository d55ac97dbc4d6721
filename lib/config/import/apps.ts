import { UsageError } from "../../base/errors.ts";
import { type Block, Setting } from "./directive.ts";
import { type Draft, sourcesOf } from "./draft.ts";
import { type ImportedPort, namesOf } from "./ports.ts";
import { addReason, applyRules, markImplied, settingOf } from "./rules.ts";
import { NODE_RULES } from "./table.ts";
import * as read from "./values.ts";
import type { XRouterFile } from "./xrouter_file.ts";

const MAX_APPLS = 32;
const MAILBOX_SERVICE = 2;
/** No address is invented, since the station must not answer for one that it never had. */
const NO_ADDRESS =
  "only the sysop can reach an app that has no address; give it a call, and remove its ports";

/** XRouter's own servers, by how their directives start. Users reach the mailbox as PMS. */
const BUILT_IN = {
  PMS: { app: { use: "mailbox", name: "pms", service: MAILBOX_SERVICE }, quality: undefined },
  CHAT: { app: { use: "chat" }, quality: "150" },
};

/** The app behind TTYLINKPORT. */
export const TTY_LINK: Setting = new Setting(
  { use: "chat", name: "ttylink", greeting: "Wait here for the sysop.", ports: [] },
  [],
  "For TTYLINKPORT, which the sysop joins by telnet too.",
);

export function importApps(file: XRouterFile, ports: readonly ImportedPort[]): Setting[] {
  const { global } = file;
  const builtIn = Object.entries(BUILT_IN).flatMap(([prefix, { app, quality }]) => {
    if (!global.read(`${prefix}CALL`, read.call)) return [];
    const open = ports.filter(({ block }) => !block.get(`${prefix}CALL`));
    const names = addresses(prefix, global, global, quality);
    return new Setting({ ...app, ...names, ports: namesOf(open, ports) });
  });
  const bridges = file.all("APPL").flatMap((block) => bridgeOf(block, global, ports) ?? []);
  return [new Setting({ use: "node", ...applyRules(NODE_RULES, global) }), ...builtIn, ...bridges];
}

function bridgeOf(
  block: Block,
  global: Block,
  ports: readonly ImportedPort[],
): Setting | undefined {
  const to = block.number > MAX_APPLS ? undefined : block.read("APPLTYPE", serviceOf);
  if (!to) {
    block.reason = block.number > MAX_APPLS
      ? `an application's number is at most ${MAX_APPLS}`
      : "only APPLTYPE=TCP becomes an app; a program that uses a listener takes its own calls";
    return undefined;
  }
  const names = addresses("APPL", block, global);
  const masks = ports.map(({ block }) =>
    settingOf(block.get("APPLMASK"), {
      read: read.number,
      initial: `${2 ** 29 - 1}`,
      strictest: "0",
    })
  );
  const open = ports.filter((_, i) => names.call && masks[i].value >> block.number - 1 & 1);
  masks.forEach(markImplied);
  if (!names.call) block.head.reasons.add(NO_ADDRESS);
  const app = {
    use: "bridge",
    name: block.read("APPLNAME", nameOf) ?? `appl${block.number}`,
    ...names,
    ports: new Setting(namesOf(open, ports), sourcesOf(masks), names.call ? undefined : NO_ADDRESS),
    to,
    hello: new Setting("{remote}", [], "the program is first told who calls"),
  };
  return new Setting(app, [block.head]);
}

/** An app's call, alias and quality. An alias without a call is used as the call. */
function addresses(prefix: string, block: Block, global: Block, initial?: string): Draft {
  const written = block.read(`${prefix}ALIAS`, read.call);
  const own = block.read(`${prefix}CALL`, read.call);
  const [call, alias] = own ? [own, written] : [written];
  const quality = settingOf(block.get(`${prefix}QUAL`) ?? global.get(`${prefix}QUAL`), {
    read: read.between(0, 255),
    initial,
    strictest: "0",
  });
  if (!alias && quality?.value) {
    addReason(quality, "an app needs a call and an alias to be advertised");
  }
  return {
    call,
    // Without it, an app whose address is taken would move to the next SSID.
    ssid: call?.value.includes("-") === false ? 0 : undefined,
    alias,
    quality: alias && quality?.value ? quality : markImplied(quality),
  };
}

function serviceOf(text: string): string {
  const [, host = "127.0.0.1", port] = /^TCP[\s,]+(?:(.+)[:,])?\s*(\d+)$/i.exec(text) ?? [];
  if (port) return `${read.host(host)}:${read.portNumber(port)}`;
  throw new UsageError("it is not of the form TCP,port or TCP,host:port");
}

function nameOf(text: string): string {
  if (/^[\w-]{1,32}$/.test(text)) return text.toLowerCase();
  throw new UsageError(`"${text}" is not a name of letters and digits`);
}
