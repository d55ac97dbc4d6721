import * as v from "valibot";
import { UsageError } from "../../base/errors.ts";
import { parsed, text } from "../../base/schema.ts";
import type { AppDescriptor } from "../common/descriptor.ts";

export function parseRoom(name: string): string {
  if (/^[\w-]{1,16}$/.test(name)) return name.toLowerCase();
  throw new UsageError("A room's name is 1 to 16 letters or digits");
}

export const CHAT_SETTINGS = {
  greeting: v.optional(text),
  room: v.optional(parsed(parseRoom), "main"),
} as const;

export const chatDescriptor: AppDescriptor = {
  name: "chat",
  help: "lets callers talk in rooms",
  settings: CHAT_SETTINGS,
  load: async () => (await import("./chat.ts")).chat,
};
