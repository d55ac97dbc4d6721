import { UsageError } from "../../base/errors.ts";
import { type Block, Setting } from "./directive.ts";
import { type Draft, sourcesOf, unlessEmpty } from "./draft.ts";
import { allOf, byPort, fromPermitted, isNone, ofTypes } from "./filters.ts";
import { type ImportedPort, otherPort } from "./ports.ts";
import { explain, needsNothing, settingOf } from "./rules.ts";
import * as read from "./values.ts";

const [UI, TYPES, GATING, TRACED, FLOODED] = [1, 3, 32 | 64 | 128, 256, 512];
const GENERIC = { RELAY: 4, TRACE: 8, WIDE: 16 };

/** What one port repeats. */
interface Repeater extends ImportedPort {
  readonly flags: Setting<number>;
  readonly aliases: readonly string[];
  readonly second?: Setting<string>;
  /** The port that it repeats on, if that is another. */
  readonly to?: Setting<string>;
}

/** XRouter has flags for each port, and ax one digipeater: a filter keeps each port to its own. */
export function importDigi(ports: readonly ImportedPort[], global: Block): Setting | undefined {
  const repeaters = ports.flatMap((port) => repeaterOf(port, ports) ?? []);
  if (repeaters.length === 0) return undefined;
  const prefixFor = (bit: number, keyword: string, usual: string): Setting<string[]> => {
    if (!repeaters.some(({ flags }) => flags.value & bit)) return new Setting([]);
    return settingOf(global.get(keyword), { read: prefixes, usual, strictest: "" });
  };
  const traced = prefixFor(TRACED, "UITRACE", "TRACE");
  const flooded = prefixFor(FLOODED, "UIFLOOD", "WIDE");
  const namesOf = ({ aliases, flags: { value } }: Repeater): string[] => [
    ...aliases,
    ...[...value & TRACED ? traced.value : [], ...value & FLOODED ? flooded.value : []]
      .map((prefix) => `${prefix}?-*`),
  ];
  const allNames = new Set(repeaters.flatMap(namesOf));
  const filters = new Map(repeaters.map((port): [string, string | undefined] => {
    const foreign = [...allNames.difference(new Set(namesOf(port)))];
    return [
      port.name,
      allOf(ofTypes(port.flags.value), isNone("via", foreign), fromPermitted(port)),
    ];
  }));
  const untraced = flooded.value.filter((prefix) => !traced.value.includes(prefix));
  const digi: Draft = {
    ports: repeaters.filter(({ to }) => !to).map(({ name }) => name),
    routes: unlessEmpty(
      repeaters.flatMap(({ name, to }) => to?.as({ from: name, to: to.value }) ?? []),
    ),
    aliases: unlessEmpty([...new Set(repeaters.flatMap(({ aliases }) => aliases))]),
    ...traced.value.length + untraced.length > 0 &&
      { wide: true, traced, untraced: flooded.as(unlessEmpty(untraced)) },
    filter: byPort(repeaters, ({ name }) => filters.get(name)),
  };
  const from = sourcesOf(repeaters.map(({ flags, second }) => [flags, second]));
  const usual = repeaters.some(({ block }) => !block.get("DIGIFLAG"));
  return new Setting(digi, from, usual ? "A port without DIGIFLAG repeats, RELAY too." : undefined);
}

function repeaterOf(port: ImportedPort, ports: readonly ImportedPort[]): Repeater | undefined {
  const written = port.block.get("DIGIFLAG");
  const all = settingOf(written, { read: read.between(0, 1023), usual: "7", strictest: "0" });
  if (all.value & GATING) explain(all, "32, 64 and 128 belong to an iGate: see docs/igate.md");
  if (!(all.value & UI) && all.value & ~(TYPES | GATING)) {
    explain(all, "generic paths need UI frames to be repeated, so add 1");
  }
  const flags = all.as(all.value & UI ? all.value : all.value & TYPES);
  if (flags.value === 0) return needsNothing(flags);
  const to = otherPort(port, "DIGIPORT", ports);
  if (to === "missing" || !(ports.find(({ name }) => name === to?.value) ?? port).sends) {
    return explain(flags, "it has no port to repeat on");
  }
  const second = port.block.read("PORTALIAS2", read.call);
  const generic = Object.entries(GENERIC).flatMap(([name, bit]) => flags.value & bit ? name : []);
  return { ...port, flags, to, second, aliases: [...generic, ...second ? [second.value] : []] };
}

function prefixes(text: string): string[] {
  if (/^([A-Z][A-Z\d]{0,4})?$/i.test(text)) return text === "" ? [] : [text.toUpperCase()];
  throw new UsageError(`"${text}" is not a prefix such as WIDE`);
}
