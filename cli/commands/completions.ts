import { UsageError } from "../../lib/base/errors.ts";
import type { Command, TypedCommand } from "../command_line/command.ts";
import { listSerialDevices } from "../../lib/platform/serial_devices.ts";
import { bashCompletions } from "../reference/bash.ts";
import { fishCompletions } from "../reference/fish.ts";
import { commandNodes } from "../reference/tree.ts";
import { zshCompletions } from "../reference/zsh.ts";
import { CONFIG_FLAG, StationChoices } from "../common/station_options.ts";

const SHELLS = { bash: bashCompletions, zsh: zshCompletions, fish: fishCompletions };

/** The ways in which a port's URL most often starts. */
const URL_STARTS = ["sim:", "tcp://", "agw://", "axudp://"];

const SHELL_NAMES = Object.keys(SHELLS) as (keyof typeof SHELLS)[];

export function commandFor(
  loadProgram: () => Promise<Command>,
): TypedCommand<[shell: string | undefined], { ports?: true; config?: string }> {
  return {
    description: "print a script with which a shell completes commands, flags and ports",
    operands: { [`[${SHELL_NAMES.join("|")}]`]: "the shell" },
    // The scripts call back with these, since ports come and go.
    flags: {
      ports: { help: "list the ports", hidden: true },
      config: { ...CONFIG_FLAG, hidden: true },
    },
    examples: {
      "For bash": "ax completions bash > ~/.local/share/bash-completion/completions/ax",
      "For zsh, into a folder of $fpath": "ax completions zsh > ~/.zfunc/_ax",
      "For fish": "ax completions fish > ~/.config/fish/completions/ax.fish",
    },
    async run(shell, { ports, config }): Promise<void> {
      if (ports) return console.log((await knownPorts(config)).join("\n"));
      const known = SHELL_NAMES.find((name) => name === shell);
      if (!known) throw new UsageError(`name one of these shells: ${SHELL_NAMES.join(", ")}`);
      console.log(SHELLS[known](commandNodes(await loadProgram())).trimEnd());
    },
  };
}

async function knownPorts(config: string | undefined): Promise<string[]> {
  // An error message would garble the command line that is being completed.
  const file = await new StationChoices({ config }).file().catch(() => undefined);
  const devices = (await listSerialDevices()).map(({ path }) => path);
  return [...Object.keys(file?.ports ?? {}), ...devices, ...URL_STARTS];
}
