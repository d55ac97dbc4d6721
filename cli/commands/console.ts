import type { TypedCommand } from "../command_line/command.ts";
import type { ConsoleFlags } from "../console/run.ts";
import {
  CALL_FLAG,
  CONFIG_FLAG,
  DATA_FLAG,
  PLUGIN_FLAG,
  PORT_HELP,
} from "../common/station_options.ts";
import { CHARSET_FLAG } from "../terminal/charsets.ts";

export const command: TypedCommand<[ports: string[]], ConsoleFlags> = {
  description: "work a station on a full screen: connections, monitor, heard list and nodes",
  operands: { "[port...]": `${PORT_HELP} (default: attach to ax serve, or else open the file's)` },
  flags: {
    attach: {
      value: "[station]",
      help: "show a running ax serve, by its callsign, alias or process id",
    },
    call: CALL_FLAG,
    config: CONFIG_FLAG,
    plugin: PLUGIN_FLAG,
    data: DATA_FLAG,
    answer: { help: "take calls to your callsign, each in a tab" },
    filter: { value: "<expression>", help: "monitor only the frames that match, as in ax monitor" },
    charset: CHARSET_FLAG,
    colours: {
      value: "<list>",
      help: "as in sent=green,bar=white/blue, or none (default: $AX_COLOURS)",
    },
    mouse: { default: true, help: "leave the mouse to the terminal" },
  },
  notes: "In the console, F1 lists the keys and commands, and F10 quits.",
  examples: {
    "Try it with no radio": "ax console sim:",
    "Use a TNC, and take calls": "ax console /dev/ttyUSB0 --call N0CALL --answer",
    "Look after the station that ax serve runs": "ax console",
  },
  run: async (portArgs, flags) => (await import("../console/run.ts")).runConsole(portArgs, flags),
};
