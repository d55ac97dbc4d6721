import * as v from "valibot";
import { UsageError } from "../../base/errors.ts";
import { duration, integer, parsed, text } from "../../base/schema.ts";
import type { AppDescriptor } from "../common/descriptor.ts";

/** An overheard challenge and answer allow offline guessing, which a short password cannot resist. */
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

export const nodeDescriptor: AppDescriptor = {
  name: "node",
  help: "lets callers go on to stations, other nodes and apps",
  settings: NODE_SETTINGS,
  paths: ["infofile"],
  startsDuringConfigCheck: true,
  load: async () => (await import("./node.ts")).node,
};
