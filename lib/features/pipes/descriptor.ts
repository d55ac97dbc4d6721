import * as v from "valibot";
import {
  about,
  flag,
  integer,
  list,
  listOf,
  parsed,
  section,
  SettingError,
  text,
} from "../../base/schema.ts";
import { Address } from "../../ax25/frame/address.ts";
import { parseCallPattern } from "../../ax25/frame/call_pattern.ts";
import { checkFromTo, checkPorts, sendingPorts } from "../common/checks.ts";
import { type Feature, logAs } from "../common/descriptor.ts";
import { either, filter, isMap, portNames } from "../common/fields.ts";

const MAX_PIPES = 256;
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

/** Copies UI frames for some destinations from each of its ports to the others. */
export type Broadcast = v.InferOutput<typeof broadcast>;

/** One entry of `pipes`. */
export type PipeSettings = v.InferOutput<typeof pipe> | Broadcast;

/** All the pipes are one instance, because they guard against loops together. */
export interface AllPipes {
  readonly pipes: readonly PipeSettings[];
  readonly alias?: string;
}

/** The pipes, which copy frames between ports. */
export const pipesDescriptor: Feature<"pipes", readonly PipeSettings[], AllPipes> = {
  name: "pipes",
  settings: () => v.nullish(about("What is copied between ports", list(pipeSchema, MAX_PIPES)), []),
  check(pipes, station) {
    const senders = sendingPorts(station);
    for (const [index, pipe] of pipes.entries()) {
      const path = ["pipes", index];
      if ("broadcast" in pipe) {
        checkPorts(station, [...path, "ports"], pipe.ports, senders);
        continue;
      }
      checkFromTo(station, path, pipe, senders);
      if (pipe.twoway) checkPorts(station, [...path, "twoway"], [pipe.from], senders);
      if (pipe.from === pipe.to) throw new SettingError([...path, "to"], "must be another port");
    }
  },
  needsCall: () => true,
  onOpenPorts: (pipes, isOpen) =>
    pipes.flatMap((pipe): PipeSettings[] => {
      if (!("broadcast" in pipe)) return isOpen(pipe.from) && isOpen(pipe.to) ? [pipe] : [];
      const ports = pipe.ports.filter(isOpen);
      return ports.length > 1 ? [{ ...pipe, ports }] : [];
    }),
  forTrial: () => [],
  instances: (pipes, { alias }) => pipes.length > 0 ? [{ pipes, alias }] : [],
  label: () => "the pipes",
  async load() {
    const { startPipes } = await import("./service.ts");
    return ({ pipes, alias }, { station, report }) => {
      const log = logAs("pipes", report);
      return startPipes(station, pipes, alias ? Address.parse(alias) : undefined, log).close;
    };
  },
};
