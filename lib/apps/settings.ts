import * as v from "valibot";
import { duration, flag, integer, parsed, section } from "../core/schema.ts";

// The settings of the apps that ship, apart from the apps so that checking a file loads none.

const text = parsed((text) => text);

function list<T extends v.GenericSchema>(item: T): v.ArraySchema<T, string> {
  return v.array(item, "must be a list, such as [a, b]");
}

export const INFO_SETTINGS = { text: v.optional(text), file: v.optional(text) } as const;

const command = v.pipe(list(text), v.minLength(1, "must name a program"));
const callers = v.pipe(
  v.union([v.string(), v.array(v.string())], "must be a callsign or a list of them"),
  v.transform((patterns) => [patterns].flat()),
);

export const EXEC_SETTINGS = {
  command: v.optional(command),
  rules: v.optional(
    list(section({ from: callers, command: v.optional(command), deny: v.optional(flag, false) })),
    [],
  ),
  cwd: v.optional(text, "."),
  env: v.optional(v.record(v.string(), text, "must be a map of names and values"), {}),
  raw: v.optional(flag, false),
  users: v.optional(integer(1, 10_000), 32),
} as const;

export const MAILBOX_SETTINGS = {
  file: v.optional(text),
  greeting: v.optional(text),
  size: v.optional(integer(1, 1_000_000), 16_384),
  quota: v.optional(integer(1, 1_000_000), 100),
  messages: v.optional(integer(1, 1_000_000), 10_000),
  keep: v.optional(duration("0", "36500d"), "0"),
} as const;

export const CHAT_SETTINGS = {
  greeting: v.optional(text),
  room: v.optional(
    v.pipe(text, v.regex(/^[\w-]{1,16}$/, "must be 1 to 16 letters or digits")),
    "main",
  ),
} as const;

/** Settings as they are written, and as an app gets them once they are checked. */
export type Written<T extends v.ObjectEntries> = v.InferInput<v.ObjectSchema<T, undefined>>;
export type Checked<T extends v.ObjectEntries> = v.InferOutput<v.ObjectSchema<T, undefined>>;
