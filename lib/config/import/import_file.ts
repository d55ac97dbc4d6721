import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { toBytes } from "../../base/bytes.ts";
import { fileError, UsageError } from "../../base/errors.ts";
import { forTerminal, printable } from "../../base/printable.ts";
import { MAX_FILE_LENGTH, readTextFile } from "../../base/text_file.ts";
import { isLoopback } from "../../net/listening/address_ranges.ts";
import type { TelnetSettings } from "../../servers/telnet/descriptor.ts";
import type { StationSettings } from "../settings.ts";
import { axportsStation, looksLikeAxports } from "./axports.ts";
import { type Directive, rowsOf } from "./directive.ts";
import { type Draft, entriesOf, sourcesOf } from "./draft.ts";
import { reasonFor } from "./reasons.ts";
import { type Omission, render } from "./render.ts";
import { validateStation } from "./validate.ts";
import { xrouterStation } from "./xrouter.ts";
import { XRouterFile } from "./xrouter_file.ts";

/** Comments do not count. */
const MAX_LINES = 5000;

interface Imported {
  /** A station file that passes `ax config check`. */
  readonly text: string;
  /** The names of the files that were read. */
  readonly sources: readonly string[];
  readonly omissions: readonly Omission[];
  /** Problems to report at once, such as a port that was left out. */
  readonly warnings: readonly string[];
}

interface Translation {
  readonly draft: Draft;
  /** Each input line, with the reason to give if it is unused and has no reason of its own. */
  readonly lines: readonly (readonly [Directive, () => string])[];
  readonly advice?: string;
}

/** Translates Linux's axports, or an XROUTER.CFG with the ACCESS.SYS and USERPASS.SYS beside it. */
export async function importFile(path: string): Promise<Imported> {
  const [name, input] = [basename(path), await readTextFile(path)];
  const rows = rowsOf(name, input);
  if (rows.length > MAX_LINES) {
    throw new UsageError(`${name} has over ${MAX_LINES} lines of settings: is it the right file?`);
  }
  const { draft, lines, advice } = name === "axports" || looksLikeAxports(rows)
    ? fromAxports(rows)
    : await fromXRouter(new XRouterFile(name, input), dirname(path));
  const hasPorts = entriesOf(Object(draft.ports)).length > 0;
  const settings = hasPorts ? await validateStation(draft) : undefined;
  const omissions = omissionsOf(draft, lines);
  const lost = omissions.filter(({ directive: { keyword }, isPartial }) =>
    ["IDTEXT", "APPL"].includes(keyword) || !isPartial && keyword === (advice ? "" : "PORT")
  ).map(({ directive, reason, isPartial }) =>
    `${name}:${directive.line}: ${printable(`${directive}`)}${isPartial ? "" : " is left out"}: ${
      forTerminal(reason)
    }`
  );
  if (!settings) throw new UsageError(`no port to import: ${lost[0] ?? `${name} has none`}`);
  const sources = [...new Set(lines.map(([{ file }]) => file))];
  const text = render(sources.join(", "), draft, omissions);
  if (toBytes(text).length > MAX_FILE_LENGTH) {
    throw new UsageError(`${name} makes a station file of over 256 KiB: is it the right file?`);
  }
  const warnings = [...lost, ...openAccessWarnings(settings), ...advice ? [advice] : []];
  return { text, sources, omissions, warnings };
}

/**
 * Warns of ports and listeners open to any address. They were under XRouter too, perhaps by
 * mistake.
 */
function openAccessWarnings({ ports, listen }: StationSettings): string[] {
  const isOpen = (allow?: readonly string[]): boolean =>
    !!allow?.some((each) => each.endsWith("/0"));
  const listeners = Object.entries(listen).filter(([name, entries = []]) =>
    !["plain", "aprs"].includes(name) &&
    entries.some(({ address, allow, login, ...own }) => {
      const { access = [] } = own as Partial<TelnetSettings>;
      const rules = { login, ...access.find(({ from }) => isOpen(from)) };
      return address.type === "tcp" && !isLoopback(address.hostname) && isOpen(allow) &&
        rules.login !== "always" && rules.guests !== "only";
    })
  );
  return [
    ...Object.keys(ports).filter((name) => isOpen(ports[name].allow)).map((name) => `port ${name}`),
    ...listeners.map(([name]) => name),
  ].map((name) => `${name} lets in any address with no password, as XRouter did; narrow its allow`);
}

function fromAxports(rows: readonly Directive[]): Translation {
  return {
    draft: axportsStation(rows),
    lines: rows.map((row) => [row, (): string => "it is not a port"]),
    advice: "axports names no devices: put each port's in place of /dev/CHANGE-ME",
  };
}

async function fromXRouter(file: XRouterFile, folder: string): Promise<Translation> {
  const ranges = await rowsBeside(folder, "ACCESS.SYS");
  const passwords = await rowsBeside(folder, "USERPASS.SYS");
  const draft = await xrouterStation(file, ranges, passwords);
  const own = [file.global, ...file.blocks].flatMap((block) =>
    [...block === file.global ? [] : [block.head], ...block.directives].map((line) => {
      if (block.reason) line.isImplied = false;
      return [line, (): string => reasonFor(line, block)] as const;
    })
  ).sort(([a], [b]) => a.line - b.line);
  const unused = (): string => "no listener that was translated has these terms";
  return {
    draft,
    lines: [...own, ...[...ranges, ...passwords].map((row) => [row, unused] as const)],
  };
}

/** The lines of a file whose name may be in any case, or none if there is no such file. */
async function rowsBeside(folder: string, wanted: string): Promise<Directive[]> {
  let names: string[];
  try {
    names = readdirSync(folder);
  } catch (cause) {
    throw fileError("read", folder, cause);
  }
  const name = names.sort().find((each) => each.toUpperCase() === wanted);
  return name ? rowsOf(name, await readTextFile(join(folder, name))) : [];
}

/** Compares the input with the finished draft, so that no line can be dropped silently. */
function omissionsOf(draft: Draft, lines: Translation["lines"]): Omission[] {
  const used = new Set(sourcesOf(draft));
  return lines.flatMap(([directive, fallback]) => {
    const isPartial = used.has(directive) || directive.isImplied;
    const reasons = directive.reasons.size > 0 || isPartial ? [...directive.reasons] : [fallback()];
    return reasons.map((reason) => ({ directive, reason, isPartial }));
  });
}
