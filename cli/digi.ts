import { type Command, Option } from "@commander-js/extra-typings";
import { examples } from "./messages.ts";
import { callOption, configOption, PORT_HELP } from "./station_options.ts";

/** The values of a repeated flag add up to one list. */
function addWords(words: string, before: string = ""): string {
  return `${before},${words}`;
}

export function register(program: Command): void {
  program.command("digi")
    .description("repeat frames for your callsign, its aliases and WIDEn-N")
    .argument("[port...]", `${PORT_HELP} (default: all of the file's)`)
    .addOption(callOption())
    .addOption(configOption())
    .option("--alias <names>", "more addresses to repeat for", addWords)
    .option("--fill-in", "repeat for WIDE1-1")
    .option("--wide", "repeat for every WIDEn-N")
    .option(
      "--traced <prefixes>",
      "the n-N names that get your call put in (default: WIDE)",
      addWords,
    )
    .option("--untraced <prefixes>", "the n-N names that are only counted down", addWords)
    .option("--maxhops <count>", "the most hops that a WIDEn-N path may add up to (default: 3)")
    .option("--excess <trap|drop>", "give a longer path one last hop, or none (default: trap)")
    .option("--preempt", "repeat for your call or alias even where it stands later in the path")
    .option("--viscous <time>", "wait, as in 5s, and repeat only what no other digipeater does")
    .option("--legacy", "repeat for the deprecated RELAY, WIDE, TRACE and TRACEn-N")
    .option("--filter <expression>", "repeat only these frames, in the language of ax monitor")
    .option(
      "--route <from:to[:filter]>",
      "also repeat on one port what another hears; repeat it for more",
      (route: string, before: string[] = []) => [...before, route],
    )
    .option("--ports <names>", "the ports that repeat what they hear (default: all)", addWords)
    .option("--rate <frames>", "the most UI frames a minute on one port (default: 60)")
    .option("--linkrate <frames>", "the most other frames a minute (default: 1200)")
    .option("--no-id", "send no ID beacon")
    .option("--dry-run", "show the decisions, and send nothing")
    .option("-q, --quiet", "do not show the decisions")
    .addOption(
      new Option("-f, --format <format>", "how decisions are shown")
        .choices(["text", "json"] as const).default("text" as const),
    )
    .addHelpText(
      "after",
      examples({
        "Repeat for your callsign and an alias":
          "ax digi /dev/ttyUSB0 --call N0CALL-1 --alias HILL",
        "An APRS fill-in that speaks only when the others do not":
          "ax digi tcp://localhost:8001 --call N0CALL-1 --fill-in --viscous 5s",
        "See what a wide digipeater would have done":
          "ax digi file:hour.pcapng --call N0CALL-1 --wide --dry-run",
      }),
    )
    .action(async (wheres, flags): Promise<void> => {
      await (await import("./digi_run.ts")).runDigi(wheres, flags);
    });
}
