import { UsageError } from "../../base/errors.ts";
import { wordsOf } from "../../base/schema.ts";
import { type Block, Setting } from "./directive.ts";
import { type Draft, sourcesOf, unlessEmpty } from "./draft.ts";
import { type ImportedPort, otherPort } from "./ports.ts";
import { addReason, markImplied, settingOf } from "./rules.ts";
import * as read from "./values.ts";

// The bits of DIGIFLAG
const UI = 1;
const TYPES = 1 | 2;
const GATING = 32 | 64 | 128;
const TRACED = 256;
const FLOODED = 512;
const GENERIC = { RELAY: 4, TRACE: 8, WIDE: 16 };
// The bits of PIPEFLAG
const OWN = 4 | 8 | 16 | 32;
const EXCLUDED = 64;
const TWO_WAY = 512;
const PROTOCOLS = { netrom: 128, ip: 256, arp: 256 };

/** What one port repeats. */
interface Repeater extends ImportedPort {
  readonly flags: Setting<number>;
  readonly aliases: readonly string[];
  readonly second?: Setting<string>;
  /** The port that it repeats on, if that is another. */
  readonly to?: Setting<string>;
}

/**
 * XRouter has flags for each port. ax has one digipeater, so a filter applies each port's flags.
 */
export function importDigi(ports: readonly ImportedPort[], global: Block): Setting | undefined {
  const repeaters = ports.flatMap((port) => repeaterOf(port, ports) ?? []);
  if (repeaters.length === 0) return undefined;
  const prefixFor = (bit: number, keyword: string, initial: string): Setting<string[]> => {
    if (!repeaters.some(({ flags }) => flags.value & bit)) return new Setting([]);
    return settingOf(global.get(keyword), { read: prefixes, initial, strictest: "" });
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
    const filter = allOf(ofTypes(port.flags.value), isNone("via", foreign), fromPermitted(port));
    return [port.name, filter];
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
  const isDefault = repeaters.some(({ block }) => !block.get("DIGIFLAG"));
  return new Setting(
    digi,
    from,
    isDefault ? "A port without DIGIFLAG repeats, RELAY too." : undefined,
  );
}

function repeaterOf(port: ImportedPort, ports: readonly ImportedPort[]): Repeater | undefined {
  const written = port.block.get("DIGIFLAG");
  const all = settingOf(written, { read: read.between(0, 1023), initial: "7", strictest: "0" });
  if (all.value & GATING) addReason(all, "32, 64 and 128 belong to an iGate: see docs/igate.md");
  if (!(all.value & UI) && all.value & ~(TYPES | GATING)) {
    addReason(all, "generic paths need UI frames to be repeated, so add 1");
  }
  const flags = all.as(all.value & UI ? all.value : all.value & TYPES);
  if (flags.value === 0) return markImplied(flags);
  const to = otherPort(port, "DIGIPORT", ports);
  if (to === "missing" || !(ports.find(({ name }) => name === to?.value) ?? port).sends) {
    return addReason(flags, "it has no port to repeat on");
  }
  const second = port.block.read("PORTALIAS2", read.call);
  const generic = Object.entries(GENERIC).flatMap(([name, bit]) => flags.value & bit ? name : []);
  return { ...port, flags, to, second, aliases: [...generic, ...second ? [second.value] : []] };
}

function prefixes(text: string): string[] {
  if (/^([A-Z][A-Z\d]{0,4})?$/i.test(text)) return text === "" ? [] : [text.toUpperCase()];
  throw new UsageError(`"${text}" is not a prefix such as WIDE`);
}

/** `names` are the station's call and alias. */
export function importPipes(ports: readonly ImportedPort[], names: readonly string[]): Setting[] {
  return [...ports.flatMap((port) => pipeOf(port, ports, names) ?? []), ...broadcasts(ports)];
}

function pipeOf(
  port: ImportedPort,
  ports: readonly ImportedPort[],
  names: readonly string[],
): Setting | undefined {
  const to = otherPort(port, "PIPE", ports);
  if (to === undefined || to === "missing") return undefined;
  const wanted = port.block.read("PIPE", (text) => wordsOf(text).slice(1).map(read.call));
  if (!wanted) return undefined;
  const flags = settingOf(port.block.get("PIPEFLAG"), {
    read: read.between(0, 1023),
    initial: "3",
    strictest: "0",
  });
  const bits = flags.value;
  if (bits & EXCLUDED) addReason(flags, "ax never copies the frames of excluded stations (64)");
  const own = (bits & OWN) !== 0;
  // Each pair of bits is for the frames of others, for those to the node, or for those from it.
  const kinds = [
    own ? allOf("dir rx", isNone("dest", names), fromPermitted(port)) : fromPermitted(port),
    allOf("dir rx", isAny("dest", names), fromPermitted(port)),
    "dir tx",
  ].flatMap((kind, pair) => bits >> 2 * pair & 3 ? [allOf(kind, ofTypes(bits >> 2 * pair))] : []);
  if (kinds.length === 0) return addReason(to, "its PIPEFLAG chooses no frames");
  const barred = Object.entries(PROTOCOLS).flatMap(([pid, bit]) => bits & bit ? [] : pid);
  return new Setting({
    from: port.name,
    to: to.value,
    filter: allOf(isAny("dest", wanted.value), anyOf(kinds), isNone("pid", barred)),
    own: own || undefined,
    twoway: (bits & TWO_WAY) !== 0 || undefined,
  }, sourcesOf(to, flags));
}

/** Destinations that the same ports list share an entry. */
function broadcasts(ports: readonly ImportedPort[]): Setting[] {
  const members = ports.filter(({ sends }) => sends).map((port) => ({
    ...port,
    destinations: port.block.list("BCAST", read.call),
    senders: port.block.list("BCFROM", read.call),
  }));
  const sharing = (destination: string): typeof members =>
    members.filter(({ destinations }) => destinations?.value.includes(destination));
  const all = new Set(members.flatMap(({ destinations }) => destinations?.value ?? []));
  const groups = Map.groupBy(all, (each) => sharing(each).map(({ name }) => name).join());
  return [...groups.values()].flatMap((broadcast) => {
    const group = sharing(broadcast[0]);
    if (group.length === 1) {
      return addReason(group[0].destinations, `no other port lists ${broadcast.join()}`) ?? [];
    }
    const filter = byPort(group, (port) => {
      const senders = group.find(({ name }) => name === port.name)?.senders?.value;
      if (senders?.length === 0) return "not src *";
      // BCFROM takes only frames that came directly.
      return allOf(senders && `${isAny("src", senders)} and not via *`, fromPermitted(port));
    });
    const from = sourcesOf(group.map(({ destinations, senders }) => [destinations, senders]));
    return new Setting({ broadcast, ports: group.map(({ name }) => name), filter }, from);
  });
}

/** An expression in the language of `--filter`. Undefined passes every frame. */
type Filter = string | undefined;

function allOf(...terms: Filter[]): Filter {
  const given = terms.filter((term) => term !== undefined);
  const grouped = given.map((term) => given.length > 1 && / or /.test(term) ? `(${term})` : term);
  return grouped.join(" and ") || undefined;
}

/** `terms` must not be empty. */
function anyOf(terms: readonly Filter[]): Filter {
  return terms.includes(undefined) ? undefined : terms.join(" or ");
}

function isAny(field: string, values: readonly string[]): Filter {
  return values.length > 0 ? `${field} ${values.join()}` : undefined;
}

function isNone(field: string, values: readonly string[]): Filter {
  return values.length > 0 ? `not ${isAny(field, values)}` : undefined;
}

/** Reads two bits, of which at least one is set: the low for UI frames, the high for the rest. */
function ofTypes(bits: number): Filter {
  return [undefined, "type UI", "not type UI", undefined][bits & 3];
}

/** XRouter ignores frames from stations that are not in VALIDCALLS. */
function fromPermitted({ permit }: ImportedPort): Filter {
  if (permit?.length === 0) return "not src *";
  return isAny("src", permit?.map((call) => call.includes("-") ? call : `${call}-*`) ?? []);
}

/** Combines a filter for each port into one. */
function byPort(ports: readonly ImportedPort[], filterOf: (port: ImportedPort) => Filter): Filter {
  const groups = [...Map.groupBy(ports, filterOf)];
  if (groups.length === 1) return groups[0][0];
  return anyOf(
    groups.map(([filter, group]) => allOf(isAny("port", group.map(({ name }) => name)), filter)),
  );
}
