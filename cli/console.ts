import type { Command } from "@commander-js/extra-typings";
import { examples } from "./messages.ts";
import { callOption, configOption, dataOption, PORT_HELP } from "./station_options.ts";
import { charsetOption } from "./terminal/charset_option.ts";

export function register(program: Command): void {
  program.command("console")
    .description("work a station on a full screen: connections, monitor, heard list and nodes")
    .argument("[port...]", `${PORT_HELP} (default: attach to ax serve, or else open the file's)`)
    .option("--attach [station]", "show a running ax serve, by its callsign, alias or process id")
    .addOption(callOption())
    .addOption(configOption())
    .addOption(dataOption())
    .option("--answer", "take calls to your callsign, each in a tab")
    .option("--filter <expression>", "monitor only the frames that match, as in ax monitor")
    .addOption(charsetOption())
    .option("--colours <list>", "as in sent=green,bar=white/blue, or none (default: $AX_COLOURS)")
    .option("--no-mouse", "leave the mouse to the terminal")
    .addHelpText("after", "\nIn the console, F1 lists the keys and commands, and F10 quits.")
    .addHelpText(
      "after",
      examples({
        "Try it with no radio": "ax console sim:",
        "Use a TNC, and take calls": "ax console /dev/ttyUSB0 --call N0CALL --answer",
        "Look after the station that ax serve runs": "ax console",
      }),
    )
    .action(async (wheres, flags) => (await import("./console/run.ts")).runConsole(wheres, flags));
}
