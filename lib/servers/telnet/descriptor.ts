import * as v from "valibot";
import { type Checked, choice, flag, listOf, parsed, section, text } from "../../base/schema.ts";
import { parseRange } from "../../net/listening/address_ranges.ts";
import {
  callsign,
  describeServer,
  loginChoice,
  type ServerDescriptor,
} from "../common/descriptor.ts";

const MAX_RULES = 1024;

const guests = choice(["none", "allowed", "only"]);

const PLAIN_SETTINGS = {
  app: text,
  raw: v.optional(flag, false),
  call: v.optional(callsign),
  sysop: v.optional(flag, false),
} as const;

export type PlainSettings = Checked<typeof PLAIN_SETTINGS>;

const rule = section({
  from: listOf(parsed(parseRange), MAX_RULES),
  login: v.optional(loginChoice),
  callsign: v.optional(flag),
  guests: v.optional(guests),
});

const TELNET_SETTINGS = {
  app: v.optional(text, "node"),
  raw: PLAIN_SETTINGS.raw,
  callsign: v.optional(flag, true),
  guests: v.optional(guests, "none"),
  access: v.optional(
    v.pipe(
      v.array(rule, "must be a list of rules, as in [{ from: 44.0.0.0/9, login: never }]"),
      v.maxLength(MAX_RULES, `has more than ${MAX_RULES} rules`),
    ),
    [],
  ),
} as const;

export type TelnetSettings = Checked<typeof TELNET_SETTINGS> & {
  readonly login?: v.InferOutput<typeof loginChoice>;
};

export const telnetDescriptor: ServerDescriptor = describeServer({
  name: "telnet",
  help: "let people log in to the node, or to another app",
  onLines: true,
  hasLogin: true,
  offersApp: true,
  settings: TELNET_SETTINGS,
  loginRules: ({ login, guests, access }) =>
    [{}, ...access].map((rule) => ({ login, guests, ...rule }))
      .filter(({ guests }) => guests === "none").map(({ login }) => login),
  load: async () => (await import("./server.ts")).telnetServer,
});

export const plainDescriptor: ServerDescriptor = describeServer({
  name: "plain",
  help: "offer an app with no login, as in 7007?app=echo",
  onLines: true,
  offersApp: true,
  settings: PLAIN_SETTINGS,
  load: async () => (await import("./plain.ts")).plainServer,
});
