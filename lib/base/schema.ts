import * as v from "valibot";
import { formatDuration, parseDuration } from "./duration.ts";
import { messageOf, UsageError } from "./errors.ts";
import { printable } from "./printable.ts";
import { suggest } from "./spelling.ts";

/** A setting that is unknown or has a bad value. */
export class SettingError extends UsageError {
  constructor(
    /** The keys that lead to it. */
    readonly path: readonly (string | number)[],
    /** What is wrong, without the keys. */
    readonly problem: string,
  ) {
    super(path.length > 0 ? `${printable(path.join("."))}: ${problem}` : problem);
  }
}

/** The error for a name, as of a port or an app, that is none of the `known` ones. */
export function unknownNameError(kind: string, name: string, known: readonly string[]): UsageError {
  return new UsageError(`no ${kind} is named "${printable(name)}"; ${suggest(name, known)}`);
}

/** A step of a pipe. What `convert` throws becomes the setting's message. */
export function converted<From, To>(convert: (value: From) => To): v.RawTransformAction<From, To> {
  return v.rawTransform(({ dataset, addIssue, NEVER }) => {
    try {
      return convert(dataset.value);
    } catch (error) {
      addIssue({ message: messageOf(error) });
      return NEVER;
    }
  });
}

/** Text that `parse` reads. What that throws becomes the setting's message. */
export function parsed<T>(parse: (text: string) => T): v.GenericSchema<string | number, T> {
  return v.pipe(
    v.union([v.string(), v.number()], "must be text"),
    converted((value: string | number) => parse(String(value))),
  );
}

/** A whole number, which a URL gives as text. */
export function integer(least: number, most: number): v.GenericSchema<string | number, number> {
  return parsed((text) => parseInteger(text, least, most));
}

export function parseInteger(text: string, least: number, most: number): number {
  const number = /^(\d+|0x[\da-f]+)$/i.test(text.trim()) ? Number(text) : NaN;
  if (number >= least && number <= most) return number;
  throw new UsageError(`"${printable(text)}" is not a whole number from ${least} to ${most}`);
}

/** A duration with its unit, as milliseconds. */
export function duration(least: string, most: string): v.GenericSchema<string | number, number> {
  return parsed((text) => {
    const length = parseDuration(text);
    if (length >= parseDuration(least) && length <= parseDuration(most)) return length;
    throw new UsageError(`${formatDuration(length)} is not from ${least} to ${most}`);
  });
}

export function choice<const T extends string>(
  choices: readonly T[],
): v.GenericSchema<string | number, T> {
  return parsed((text) => {
    // YAML reads 2.0 as the number 2.
    const found = choices.find((each) => each === text.toLowerCase() || each === `${text}.0`);
    if (found !== undefined) return found;
    throw new UsageError(`"${printable(text)}" is not one of ${choices.join(", ")}`);
  });
}

/** A switch. In a URL, its bare name turns it on. */
export const flag: v.GenericSchema<boolean | string | number, boolean> = v.pipe(
  v.union([v.boolean(), v.string(), v.number()], "must be true or false"),
  v.transform((value) => String(value).toLowerCase()),
  v.regex(/^(true|yes|on|1||false|no|off|0)$/, "must be true or false"),
  v.transform((text) => !/^(false|no|off|0)$/.test(text)),
);

/** A map in which an unknown key is an error that names the nearest known one. */
export function section<const T extends v.ObjectEntries>(
  entries: T,
): v.StrictObjectSchema<T, v.ErrorMessage<v.StrictObjectIssue>> {
  return v.strictObject(entries, ({ expected, input }: v.StrictObjectIssue): string => {
    if (expected === "Object") return "must be a map of keys and values";
    if (expected !== "never") return "is missing";
    return `unknown setting; ${suggest(String(input), Object.keys(entries))}`;
  });
}

/** Checks settings against their schema, and throws a {@link SettingError} for the first fault. */
export function validate<T>(schema: v.GenericSchema<unknown, T>, input: unknown): T {
  const result = v.safeParse(schema, input);
  if (result.success) return result.output;
  // A misspelt key is the cause of the right one's being missing.
  const { path = [], message } = result.issues.find((issue) => issue.expected === "never") ??
    result.issues[0];
  throw new SettingError(path.map(({ key }) => typeof key === "number" ? key : `${key}`), message);
}

export const text: v.GenericSchema<string | number, string> = parsed((text) => text);

/** A list whose entries may be maps. */
export function list<T>(
  item: v.GenericSchema<unknown, T>,
  most: number,
): v.GenericSchema<unknown, T[]> {
  return v.pipe(
    v.array(item, 'must be a list: start each entry with "- ", or write [a, b]'),
    v.maxLength(most, `has more than ${most} entries`),
  );
}

/** A list of words, which may also be written `a,b`, as a URL has to. */
export function listOf<T>(
  item: v.GenericSchema<string | number, T>,
  most: number,
): v.GenericSchema<string | number | readonly (string | number)[], readonly T[]> {
  const word = v.union([v.string(), v.number()]);
  return v.pipe(
    v.union([word, v.array(word)], "must be a list, as in [a, b]"),
    v.transform((words): unknown => Array.isArray(words) ? words : wordsOf(`${words}`)),
    list(item, most),
  );
}

/** What stands between commas and spaces. */
export function wordsOf(text: string): string[] {
  return text.split(/[\s,]+/).filter(Boolean);
}

/** Adds the text that editors show. */
export function about<T>(
  description: string,
  schema: v.GenericSchema<unknown, T>,
): v.GenericSchema<unknown, T> {
  return v.pipe(schema, v.description(description));
}

/** Settings as they are written, by the schema of each. */
export type Written<T extends v.ObjectEntries> = v.InferInput<v.ObjectSchema<T, undefined>>;

/** The same settings once they are checked and have their defaults. */
export type Checked<T extends v.ObjectEntries> = v.InferOutput<v.ObjectSchema<T, undefined>>;
