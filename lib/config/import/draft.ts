import { type Directive, Setting } from "./directive.ts";

/** A map of the station file as it is being made. Keys whose value is undefined are left out. */
export type Draft = Record<string, unknown>;

/** All the lines behind some settings, each once. */
export function sourcesOf(...drafts: unknown[]): Directive[] {
  const lines = drafts.flatMap((draft): Directive[] => {
    if (draft instanceof Setting) return [...draft.from, ...sourcesOf(draft.value)];
    return isNested(draft) ? Object.values(draft).flatMap((each) => sourcesOf(each)) : [];
  });
  return [...new Set(lines)];
}

/** The entries of a map that have a value. */
export function entriesOf(draft: object): [string, unknown][] {
  return Object.entries(draft).filter(([, each]) => bare(each) !== undefined);
}

export function bare(draft: unknown): unknown {
  return draft instanceof Setting ? draft.value : draft;
}

/** As the station file's reader will see it. */
export function plain(draft: unknown): unknown {
  const value = bare(draft);
  if (Array.isArray(value)) return value.map(plain);
  if (!isNested(value)) return value;
  return Object.fromEntries(entriesOf(value).map(([key, each]) => [key, plain(each)]));
}

/** Takes out the innermost `Setting` on a path, and gives it. A bare value goes with its holder. */
export function remove(draft: unknown, [key, ...rest]: readonly PropertyKey[]): unknown {
  const holder = bare(draft);
  if (key === undefined || !isNested(holder)) return undefined;
  const held = holder[String(key)];
  const inner = remove(held, rest);
  if (inner || !(held instanceof Setting)) return inner;
  if (Array.isArray(holder)) holder.splice(Number(key), 1);
  else delete holder[String(key)];
  return held;
}

export function isNested(value: unknown): value is Draft {
  return typeof value === "object" && value !== null;
}

export function unlessEmpty<T extends object>(draft: T): T | undefined {
  return entriesOf(draft).length > 0 ? draft : undefined;
}
