import type { Command } from "../command_line/command.ts";
import { manPage } from "../reference/man_page.ts";

export function commandFor(loadProgram: () => Promise<Command>): Command {
  return {
    description: "print the manual page, for man to read",
    examples: {
      "Read it": "ax man | man -l -",
      "Keep it, for man ax": "ax man > ~/.local/share/man/man1/ax.1",
    },
    async run(): Promise<void> {
      console.log(manPage(await loadProgram()).trimEnd());
    },
  };
}
