import { type Directive, Setting } from "./directive.ts";

/** A station-file map under construction. Keys whose value is undefined are left out. */
export type Draft = Record<string, unknown>;

/** The input lines that some settings came from, without duplicates. */
export function sourcesOf(...drafts: unknown[]): Directive[] {
  const lines = drafts.flatMap((draft): Directive[] => {
    if (draft instanceof Setting) return [...draft.from, ...sourcesOf(draft.value)];
    return isNested(draft) ? Object.values(draft).flatMap((each) => sourcesOf(each)) : [];
  });
  return [...new Set(lines)];
}

/** The entries of a map that have a value. */
export function entriesOf(draft: object): [string, unknown][] {
  return Object.entries(draft).filter(([, each]) => unwrap(each) !== undefined);
}

export function unwrap(draft: unknown): unknown {
  return draft instanceof Setting ? draft.value : draft;
}

/** A draft as plain data, with every `Setting` unwrapped. */
export function plain(draft: unknown): unknown {
  const value = unwrap(draft);
  if (Array.isArray(value)) return value.map(plain);
  if (!isNested(value)) return value;
  return Object.fromEntries(entriesOf(value).map(([key, each]) => [key, plain(each)]));
}

/** Removes and returns the innermost `Setting` on a path, with any plain values inside it. */
export function remove(draft: unknown, [key, ...rest]: readonly PropertyKey[]): unknown {
  const holder = unwrap(draft);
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
