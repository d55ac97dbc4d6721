import * as v from "valibot";
import { flag, integer, parsed, section, text } from "../../base/schema.ts";
import { parseCallPattern } from "../../ax25/frame/call_pattern.ts";
import type { AppDescriptor } from "../common/descriptor.ts";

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

export const execDescriptor: AppDescriptor = {
  name: "exec",
  help: "runs a program for each caller",
  settings: EXEC_SETTINGS,
  paths: ["cwd"],
  startsDuringConfigCheck: true,
  needsSettings: true,
  load: async () => (await import("./exec.ts")).exec,
};
