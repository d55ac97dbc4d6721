// The settings that servers have of their own, apart from them so that checking a file loads none.
import * as v from "valibot";
import type { Checked } from "../../features/common/app_settings.ts";
import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { choice, flag, listOf, parsed, section, text } from "../../base/schema.ts";
import { Address } from "../../ax25/frame/address.ts";
import { parseRange } from "../../net/listening/address_ranges.ts";

const MAX_RULES = 1024;

const call = parsed((text) => `${Address.parse(text)}`);
const guests = choice(["none", "allowed", "only"]);

/** Who must give a password. */
export const loginChoice = choice(["remote", "always", "never"]);

export const EMULATION_SETTINGS = { call: v.optional(call) } as const;
export type EmulationSettings = Checked<typeof EMULATION_SETTINGS>;

export const PLAIN_SETTINGS = {
  app: text,
  raw: v.optional(flag, false),
  call: v.optional(call),
  sysop: v.optional(flag, false),
} as const;
export type PlainSettings = Checked<typeof PLAIN_SETTINGS>;

const rule = section({
  from: listOf(parsed(parseRange), MAX_RULES),
  login: v.optional(loginChoice),
  callsign: v.optional(flag),
  guests: v.optional(guests),
});

export const TELNET_SETTINGS = {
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

export const RHP_SETTINGS = { origins: v.optional(listOf(parsed(parseOrigin), 64), []) } as const;
export type RhpSettings = Checked<typeof RHP_SETTINGS>;

function parseOrigin(text: string): string {
  const origin = URL.parse(text)?.origin ?? "null";
  if (origin !== "null") return origin;
  throw new UsageError(`"${printable(text)}" is not an origin such as http://localhost:8080`);
}
