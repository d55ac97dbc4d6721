import * as v from "valibot";
import { duration, integer, text } from "../../base/schema.ts";
import type { AppDescriptor } from "../common/descriptor.ts";

export const MAILBOX_SETTINGS = {
  file: v.optional(text),
  greeting: v.optional(text),
  size: v.optional(integer(1, 1_000_000), 16_384),
  quota: v.optional(integer(1, 1_000_000), 100),
  messages: v.optional(integer(1, 1_000_000), 10_000),
  keep: v.optional(duration("0", "36500d"), "0"),
} as const;

export const mailboxDescriptor: AppDescriptor = {
  name: "mailbox",
  help: "keeps private mail and bulletins",
  settings: MAILBOX_SETTINGS,
  paths: ["file"],
  load: async () => (await import("./mailbox.ts")).mailbox,
};
