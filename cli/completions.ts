import { Argument, type Command, Option } from "@commander-js/extra-typings";
import { UsageError } from "../lib/core/errors.ts";
import { examples } from "./messages.ts";
import type { Branch } from "./reference/tree.ts";
import { configOption, StationChoices } from "./station_options.ts";

const SHELLS = {
  bash: async () => (await import("./reference/bash.ts")).bashCompletions,
  zsh: async () => (await import("./reference/zsh.ts")).zshCompletions,
  fish: async () => (await import("./reference/fish.ts")).fishCompletions,
} satisfies Record<string, () => Promise<(branches: readonly Branch[]) => string>>;

/** The ways in which a port's URL most often starts. */
const URL_STARTS = ["sim:", "tcp://", "agw://", "axudp://"];

export function register(program: Command): void {
  program.command("completions")
    .description("print a script with which a shell completes commands, flags and ports")
    .addArgument(
      new Argument("[shell]", "the shell").choices(Object.keys(SHELLS) as (keyof typeof SHELLS)[]),
    )
    // The scripts call back with these, since ports come and go.
    .addOption(new Option("--ports").hideHelp())
    .addOption(configOption().hideHelp())
    .addHelpText(
      "after",
      examples({
        "For bash": "ax completions bash > ~/.local/share/bash-completion/completions/ax",
        "For zsh, into a folder of $fpath": "ax completions zsh > ~/.zfunc/_ax",
        "For fish": "ax completions fish > ~/.config/fish/completions/ax.fish",
      }),
    )
    .action(async (shell, { ports, config }): Promise<void> => {
      if (ports) return console.log((await knownPorts(config)).join("\n"));
      if (!shell) throw new UsageError(`name a shell: ${Object.keys(SHELLS).join(", ")}`);
      const { branchesOf } = await import("./reference/tree.ts");
      console.log((await SHELLS[shell]())(branchesOf(program)).trimEnd());
    });
}

async function knownPorts(config: string | undefined): Promise<string[]> {
  const { listSerialDevices } = await import("../lib/interfaces/serial/list.ts");
  // The middle of a command line is no place to complain of a station file.
  const file = await new StationChoices({ config }).file().catch(() => undefined);
  const devices = (await listSerialDevices()).map(({ path }) => path);
  return [...Object.keys(file?.ports ?? {}), ...devices, ...URL_STARTS];
}
