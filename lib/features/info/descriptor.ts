import * as v from "valibot";
import { text } from "../../base/schema.ts";
import type { AppDescriptor } from "../common/descriptor.ts";

export const INFO_SETTINGS = { text: v.optional(text), file: v.optional(text) } as const;

export const infoDescriptor: AppDescriptor = {
  name: "info",
  help: "sends a text, and hangs up",
  settings: INFO_SETTINGS,
  paths: ["file"],
  startsDuringConfigCheck: true,
  load: async () => (await import("./info.ts")).info,
};
