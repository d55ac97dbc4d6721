import { UsageError } from "../../base/errors.ts";
import { wordsOf } from "../../base/schema.ts";
import { type Directive, type Setting } from "./directive.ts";
import { type Draft, plain, unlessEmpty } from "./draft.ts";
import type { ImportedPort } from "./ports.ts";
import { applyRules, explain } from "./rules.ts";
import { NETROM_RULES } from "./table.ts";
import * as read from "./values.ts";
import type { XRouterFile } from "./xrouter_file.ts";

/** `alias` is one that is no AX.25 address. */
export function importNetRom(
  file: XRouterFile,
  ports: readonly ImportedPort[],
  alias?: Setting<string>,
): Draft | undefined {
  const routing = ports.filter(({ entry }) => entry.value.quality).map(({ name }) => name);
  if (routing.length === 0) return undefined;
  const settings = applyRules(NETROM_RULES, file.global);
  if (Number(plain(settings.obsmin)) > Number(plain(settings.obsinit))) {
    explain(file.global.read("OBSMIN", String), "it is above OBSINIT");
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
