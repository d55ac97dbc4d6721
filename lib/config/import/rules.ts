import { type Block, type Directive, Setting } from "./directive.ts";
import type { Draft } from "./draft.ts";
import type { Rules } from "./table.ts";

interface Reading<T> {
  readonly read: (text: string) => T;
  readonly initial?: string;
  readonly strictest?: string;
}

/** The settings that a block gives by a table of rules. */
export function applyRules(rules: Rules, block: Block, global?: Block): Draft {
  const draft: Draft = {};
  for (const [keyword, rule] of Object.entries(rules)) {
    const directive = block.get(keyword) ?? (rule.inherited && global?.get(keyword));
    draft[rule.key] = settingOf(directive, rule) ?? draft[rule.key];
  }
  return draft;
}

export function settingOf<T>(
  directive: Directive | undefined,
  reading: Reading<T> & { initial: string },
): Setting<T>;
export function settingOf<T>(
  directive: Directive | undefined,
  reading: Reading<T>,
): Setting<T> | undefined;
export function settingOf<T>(
  directive: Directive | undefined,
  { read, initial, strictest }: Reading<T>,
): Setting<T> | undefined {
  const written = directive?.read(read);
  if (written) return written;
  if (directive && strictest !== undefined) {
    return new Setting(read(strictest), [], `to be safe, since line ${directive.line} is at fault`);
  }
  return initial === undefined ? undefined : new Setting(read(initial), [], "XRouter's default");
}

/** Records why the lines behind a setting were not fully translated. */
export function addReason(setting: Setting | undefined, reason: string): undefined {
  for (const directive of setting?.from ?? []) directive.reasons.add(reason);
  return undefined;
}

/** Marks the lines behind a setting as asking for what ax does by default. */
export function markImplied(setting: Setting | undefined): undefined {
  for (const directive of setting?.from ?? []) directive.isImplied = true;
  return undefined;
}
