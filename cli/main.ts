#!/usr/bin/env -S deno run -A --v8-flags=--max-semi-space-size=16,--heap-growing-percent=30
import { Command } from "@commander-js/extra-typings";
import manifest from "../deno.json" with { type: "json" };
import { flushLiveOutput } from "./live_output.ts";
import { exitStatusOf, report } from "./messages.ts";

/** A subcommand's file, which adds the subcommand to the program. */
interface Subcommand {
  register(program: Command): void;
}

const SUBCOMMANDS: Readonly<Record<string, () => Promise<Subcommand>>> = {
  connect: () => import("./connect.ts"),
  console: () => import("./console.ts"),
  decode: () => import("./decode.ts"),
  monitor: () => import("./monitor.ts"),
  beacon: () => import("./beacon.ts"),
  digi: () => import("./digi.ts"),
  serve: () => import("./serve.ts"),
  config: () => import("./config.ts"),
  heard: () => import("./heard.ts"),
  sysop: () => import("./sysop.ts"),
  ports: () => import("./ports.ts"),
  completions: () => import("./completions.ts"),
  man: () => import("./man.ts"),
};

/** The subcommands that describe all the others. */
const DESCRIBERS = ["completions", "man"];

async function main(args: string[]): Promise<void> {
  const program = new Command("ax")
    .description("AX.25 packet radio from the command line")
    .version(manifest.version)
    .configureOutput({
      outputError: (text, write) => write(text.replace(/^error:/, "ax:").replace("\n(", " (")),
    })
    .exitOverride();
  // Loading only the subcommand that runs keeps start-up short.
  const alone = Object.hasOwn(SUBCOMMANDS, args[0]) && !DESCRIBERS.includes(args[0]);
  const wanted = alone ? [args[0]] : Object.keys(SUBCOMMANDS);
  for (const name of wanted) (await SUBCOMMANDS[name]()).register(program);
  for (const command of program.commands) command.option("--verbose", "show where an error arose");
  await program.parseAsync(args, { from: "user" });
}

try {
  await main(Deno.args).finally(flushLiveOutput);
} catch (error) {
  report(error);
  Deno.exitCode = exitStatusOf(error);
}
// A read of standard input that is still waiting would keep the process alive.
Deno.exit();
