import { type Flag, type Job, TEXT_OR_JSON_FLAG } from "../../command_line/command.ts";
import type { DigiFlags } from "./settings.ts";
import { CALL_FLAG, CONFIG_FLAG, PLUGIN_FLAG, PORT_HELP } from "../../common/station_options.ts";

function words(value: string, help: string): Flag<string[]> {
  return { value, help, repeats: true, parse: (text) => text.split(/[\s,]+/).filter(Boolean) };
}

export const command: Job<[ports: string[]], DigiFlags> = {
  description: "repeat frames for your callsign, its aliases and WIDEn-N",
  operands: { "[port...]": `${PORT_HELP} (default: all of the file's)` },
  flags: {
    call: CALL_FLAG,
    config: CONFIG_FLAG,
    plugin: PLUGIN_FLAG,
    alias: words("<names>", "more addresses to repeat for"),
    fillIn: { help: "repeat for WIDE1-1" },
    wide: { help: "repeat for every WIDEn-N" },
    traced: words("<prefixes>", "the n-N names that get your call put in (default: WIDE)"),
    untraced: words("<prefixes>", "the n-N names that are only counted down"),
    maxhops: {
      value: "<count>",
      help: "the most hops that a WIDEn-N path may add up to (default: 3)",
    },
    excess: {
      value: "<trap|drop>",
      help: "give a longer path one last hop, or none (default: trap)",
    },
    preempt: { help: "repeat for your call or alias even where it stands later in the path" },
    viscous: {
      value: "<time>",
      help: "wait, as in 5s, and repeat only what no other digipeater does",
    },
    legacy: { help: "repeat for the deprecated RELAY, WIDE, TRACE and TRACEn-N" },
    filter: {
      value: "<expression>",
      help: "repeat only these frames, in the language of ax monitor",
    },
    route: {
      value: "<from:to[:filter]>",
      help: "also repeat on one port what another hears; repeat it for more",
      repeats: true,
    },
    ports: words("<names>", "the ports that repeat what they hear (default: all)"),
    rate: { value: "<frames>", help: "the most UI frames a minute on one port (default: 60)" },
    linkrate: { value: "<frames>", help: "the most other frames a minute (default: 1200)" },
    id: { default: true, help: "send no ID beacon" },
    dryRun: { help: "show the decisions, and send nothing" },
    quiet: { short: "-q", help: "do not show the decisions" },
    format: TEXT_OR_JSON_FLAG,
  },
  examples: {
    "Repeat for your callsign and an alias": "ax digi /dev/ttyUSB0 --call N0CALL-1 --alias HILL",
    "An APRS fill-in that speaks only when the others do not":
      "ax digi tcp://localhost:8001 --call N0CALL-1 --fill-in --viscous 5s",
    "See what a wide digipeater would have done":
      "ax digi file:hour.pcapng --call N0CALL-1 --wide --dry-run",
  },
  run: async (wheres, flags) => (await import("./run.ts")).runDigi(wheres, flags),
};
