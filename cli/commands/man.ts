import type { Command } from "../command_line/command.ts";

export function commandFor(loadProgram: () => Promise<Command>): Command {
  return {
    description: "print the manual page, for man to read",
    examples: {
      "Read it": "ax man | man -l -",
      "Keep it, for man ax": "ax man > ~/.local/share/man/man1/ax.1",
    },
    async run(): Promise<void> {
      const { manPage } = await import("../reference/man_page.ts");
      console.log(manPage(await loadProgram()).trimEnd());
    },
  };
}
