import { Buffer } from "node:buffer";
import { type Block, Setting } from "./directive.ts";
import { type Draft, plain, sourcesOf, unlessEmpty } from "./draft.ts";
import type { ImportedPort } from "./ports.ts";
import { needsNothing, settingOf } from "./rules.ts";
import { settle } from "./settle.ts";
import * as read from "./values.ts";

/** XRouter identifies on a timer, whether or not it has transmitted, as ax's beacons do. */
export function importId(ports: readonly ImportedPort[], global: Block): Draft {
  const interval = settingOf(global.get("IDINTERVAL"), { read: read.number, usual: "15" });
  const every = interval.as(read.minutes(`${interval.value}`));
  const beacons = interval.value > 0 ? beaconsOf(ports, global, every) : needsNothing(every) ?? [];
  const wanted = beacons.length;
  settle({ ports: Object.fromEntries(ports.map(({ name, entry }) => [name, entry])), beacons });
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
    if (!text?.value) return needsNothing(text) ?? [];
    const [to, ...via] = path?.value ?? [];
    const entry = { port, every: every.value, to, via: unlessEmpty(via), text: text.value };
    return [new Setting(entry, sourcesOf(every, path, text))];
  };
  const senders = ports.filter(({ sends }) => sends);
  // A port that cannot take the text must not cost the others their beacon.
  const isSpecial = ({ block, entry }: ImportedPort): unknown =>
    block.get("IDTEXT") ?? block.get("IDPATH") ??
      Number(plain(entry.value.paclen)) < Buffer.byteLength(shared?.value ?? "");
  if (!senders.some(isSpecial)) return beacon(shared);
  return senders.flatMap(({ name, block }) =>
    beacon(block.read("IDTEXT", String) ?? shared, name, block.read("IDPATH", read.calls))
  );
}
