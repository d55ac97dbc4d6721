import type { Block } from "./directive.ts";
import { Setting, sourcesOf, unlessEmpty } from "./draft.ts";
import type { ImportedPort } from "./ports.ts";
import { needsNothing, settingOf } from "./rules.ts";
import * as read from "./values.ts";

/** XRouter identifies on a timer, whether or not it has transmitted, as ax's beacons do. */
export function importBeacons(ports: readonly ImportedPort[], global: Block): Setting[] {
  const interval = settingOf(global.get("IDINTERVAL"), { read: read.number, usual: "15" });
  if (interval.value === 0) return needsNothing(interval) ?? [];
  const every = read.minutes(`${interval.value}`);
  const shared = global.read("IDTEXT", String);
  const beacon = (text?: Setting<string>, port?: string, path?: Setting<string[]>): Setting[] => {
    if (!text?.value) return needsNothing(text) ?? [];
    const [to, ...via] = path?.value ?? [];
    const entry = { port, every, to, via: unlessEmpty(via), text: text.value };
    return [new Setting(entry, sourcesOf(interval, path, text))];
  };
  const senders = ports.filter(({ sends }) => sends);
  if (!senders.some(({ block }) => block.get("IDTEXT") ?? block.get("IDPATH"))) {
    return beacon(shared);
  }
  return senders.flatMap(({ name, block }) =>
    beacon(block.read("IDTEXT", String) ?? shared, name, block.read("IDPATH", read.calls))
  );
}
