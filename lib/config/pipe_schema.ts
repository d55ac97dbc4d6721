import * as v from "valibot";
import { flag, integer, listOf, parsed, section, text } from "../base/schema.ts";
import { parseCallPattern } from "../ax25/frame/call_pattern.ts";
import type { PipeSettings } from "../features/pipes/pipes.ts";
import { about, either, filter, isMap, portNames } from "./fields.ts";

const MAX_DESTINATIONS = 64;

const SELECTION = {
  filter: v.optional(about("Which frames are copied; by default, all", filter)),
  own: v.optional(about("Whether the station's own traffic is copied too", flag), false),
} as const;
const rate = about("The most frames that it puts on one port in a minute", integer(1, 60_000));

const pipe = section({
  from: about("The port that hears", text),
  to: about("The port that gets the copies", text),
  twoway: v.optional(about("Whether answers to the senders are brought back", flag), false),
  ...SELECTION,
  rate: v.optional(rate, 1200),
});

const broadcast = section({
  broadcast: about(
    "The destinations of the UI frames, as in [MAIL, ALL]",
    v.pipe(listOf(parsed(parseCallPattern), MAX_DESTINATIONS), v.minLength(1, "names nothing")),
  ),
  ports: about(
    "The ports that share them",
    v.pipe(portNames, v.check((names) => new Set(names).size > 1, "needs two ports or more")),
  ),
  ...SELECTION,
  rate: v.optional(rate, 60),
});

export const pipeSchema: v.GenericSchema<unknown, PipeSettings> = either<PipeSettings>(
  [pipe, broadcast],
  (input) => isMap(input) && ("broadcast" in input || "ports" in input) ? broadcast : pipe,
);
