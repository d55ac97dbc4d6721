import * as v from "valibot";
import { duration, flag, integer, parsed } from "../../core/schema.ts";
import { parseInterval } from "../../netrom/settings.ts";

/** The schema of a port's `NetRomRules`. */
export const NETROM_RULES = {
  quality: v.optional(integer(0, 255), 0),
  minquality: v.optional(integer(0, 255), 10),
  mintxquality: v.optional(integer(0, 255), 0),
  nodesinterval: v.optional(parsed(parseInterval), "30m"),
  inp3: v.optional(flag),
  maxtriptime: v.optional(duration("0", "10m"), "10m"),
  maxhops: v.optional(integer(0, 30), 30),
} as const;
