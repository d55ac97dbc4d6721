import { wordsOf } from "../../../lib/base/schema.ts";
import { DIGI_SETTINGS } from "../../../lib/features/digi/settings.ts";
import {
  camelCase,
  type Flag,
  TEXT_OR_JSON_FLAG,
  type TypedCommand,
} from "../../command_line/command.ts";
import type { DigiFlags } from "./settings.ts";
import { CALL_FLAG, CONFIG_FLAG, PLUGIN_FLAG, PORT_HELP } from "../../common/station_options.ts";

/** A flag for each of the digipeater's settings, by its name in camel case. */
const SETTING_FLAGS = Object.entries(DIGI_SETTINGS).map(([key, setting]): [string, Flag] => {
  const { name = key, value, help } = setting.flag;
  const isWords = value === "<names>" || value === "<prefixes>";
  return [camelCase(name), {
    value,
    help: help.replace("{}", `${setting.default}`),
    ...isWords && { parse: wordsOf },
    ...(isWords || Array.isArray(setting.default)) && { repeats: true },
  }];
});

export const command: TypedCommand<[ports: string[]], DigiFlags> = {
  description: "repeat frames for your callsign, its aliases and WIDEn-N",
  operands: { "[port...]": `${PORT_HELP} (default: all of the file's)` },
  flags: {
    call: CALL_FLAG,
    config: CONFIG_FLAG,
    plugin: PLUGIN_FLAG,
    ...Object.fromEntries(SETTING_FLAGS),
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
  run: async (portArgs, flags) => (await import("./run.ts")).runDigi(portArgs, flags),
};
