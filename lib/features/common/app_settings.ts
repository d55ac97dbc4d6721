// The settings of the apps that ship, apart from the apps so that checking a file loads none.
import * as v from "valibot";
import { UsageError } from "../../base/errors.ts";
import { duration, flag, integer, parsed, section, text } from "../../base/schema.ts";
import { parseCallPattern } from "../../ax25/frame/call_pattern.ts";
import { parseListenAddress } from "../../net/listening/settings.ts";

export const INFO_SETTINGS = { text: v.optional(text), file: v.optional(text) } as const;

/** A list of texts, in which one may stand alone. */
function oneOrMore(message: string): v.GenericSchema<string | (string | number)[], string[]> {
  return v.pipe(
    v.union([v.string(), v.array(v.union([v.string(), v.number()]))], message),
    v.transform((items) => [items].flat().map(String)),
    v.minLength(1, message),
  );
}

const command = oneOrMore("must be a program, or a list of a program and its arguments");
const callers = v.pipe(
  oneOrMore("must be a callsign or a list of them"),
  v.array(parsed(parseCallPattern)) as v.GenericSchema<string[], string[]>,
);

export const EXEC_SETTINGS = {
  command: v.optional(command),
  rules: v.optional(
    v.array(
      section({ from: callers, command: v.optional(command), deny: v.optional(flag, false) }),
      "must be a list",
    ),
    [],
  ),
  cwd: v.optional(text, "."),
  env: v.optional(v.record(v.string(), text, "must be a map of names and values"), {}),
  raw: v.optional(flag, false),
  users: v.optional(integer(1, 10_000), 32),
  guests: v.optional(flag, false),
} as const;

export const BRIDGE_SETTINGS = {
  to: parsed(parseListenAddress),
  hello: v.optional(text),
  raw: EXEC_SETTINGS.raw,
  users: EXEC_SETTINGS.users,
  guests: EXEC_SETTINGS.guests,
} as const;

export const MAILBOX_SETTINGS = {
  file: v.optional(text),
  greeting: v.optional(text),
  size: v.optional(integer(1, 1_000_000), 16_384),
  quota: v.optional(integer(1, 1_000_000), 100),
  messages: v.optional(integer(1, 1_000_000), 10_000),
  keep: v.optional(duration("0", "36500d"), "0"),
} as const;

export function parseRoom(name: string): string {
  if (/^[\w-]{1,16}$/.test(name)) return name.toLowerCase();
  throw new UsageError("A room's name is 1 to 16 letters or digits");
}

export const CHAT_SETTINGS = {
  greeting: v.optional(text),
  room: v.optional(parsed(parseRoom), "main"),
} as const;

/** A listener can try guesses against an overheard answer at leisure, so a short one is no use. */
const SHORTEST_PASSWORD = 12;

export function parseSysopPassword(password: string): string {
  if (password.length >= SHORTEST_PASSWORD) return password;
  throw new UsageError(`a sysop's password has at least ${SHORTEST_PASSWORD} characters`);
}

export const NODE_SETTINGS = {
  info: v.optional(text),
  infofile: v.optional(text),
  password: v.optional(parsed(parseSysopPassword)),
  users: v.optional(integer(1, 10_000), 256),
  peruser: v.optional(integer(1, 10_000), 8),
  idle: v.optional(duration("0", "7d"), "15m"),
} as const;

/** Settings as they are written, and as an app gets them once they are checked. */
export type Written<T extends v.ObjectEntries> = v.InferInput<v.ObjectSchema<T, undefined>>;
export type Checked<T extends v.ObjectEntries> = v.InferOutput<v.ObjectSchema<T, undefined>>;
