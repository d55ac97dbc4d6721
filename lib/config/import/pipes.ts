import { wordsOf } from "../../base/schema.ts";
import { Setting } from "./directive.ts";
import { sourcesOf } from "./draft.ts";
import { allOf, anyOf, byPort, fromPermitted, isAny, isNone, ofTypes } from "./filters.ts";
import { type ImportedPort, otherPort } from "./ports.ts";
import { explain, settingOf } from "./rules.ts";
import * as read from "./values.ts";

const [OWN, EXCLUDED, TWO_WAY] = [4 | 8 | 16 | 32, 64, 512];
const PROTOCOLS = { netrom: 128, ip: 256, arp: 256 };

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
    usual: "3",
    strictest: "0",
  });
  const bits = flags.value;
  if (bits & EXCLUDED) explain(flags, "ax never copies the frames of excluded stations (64)");
  const own = (bits & OWN) !== 0;
  // Each pair of bits is for the frames of others, for those to the node, or for those from it.
  const kinds = [
    own ? allOf("dir rx", isNone("dest", names), fromPermitted(port)) : fromPermitted(port),
    allOf("dir rx", isAny("dest", names), fromPermitted(port)),
    "dir tx",
  ].flatMap((kind, pair) => bits >> 2 * pair & 3 ? [allOf(kind, ofTypes(bits >> 2 * pair))] : []);
  if (kinds.length === 0) return explain(to, "its PIPEFLAG chooses no frames");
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
      return explain(group[0].destinations, `no other port lists ${broadcast.join()}`) ?? [];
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
