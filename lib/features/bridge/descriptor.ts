import * as v from "valibot";
import { parsed, text } from "../../base/schema.ts";
import { parseListenAddress } from "../../net/listening/settings.ts";
import type { AppDescriptor } from "../common/descriptor.ts";
import { EXEC_SETTINGS } from "../exec/descriptor.ts";

export const BRIDGE_SETTINGS = {
  to: parsed(parseListenAddress),
  hello: v.optional(text),
  raw: EXEC_SETTINGS.raw,
  users: EXEC_SETTINGS.users,
  guests: EXEC_SETTINGS.guests,
} as const;

export const bridgeDescriptor: AppDescriptor = {
  name: "bridge",
  help: "joins each caller to a TCP service",
  settings: BRIDGE_SETTINGS,
  needsSettings: true,
  load: async () => (await import("./bridge.ts")).bridge,
};
