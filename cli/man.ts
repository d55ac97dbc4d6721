import type { Command } from "@commander-js/extra-typings";
import { examples } from "./messages.ts";

export function register(program: Command): void {
  program.command("man")
    .description("print the manual page, for man to read")
    .addHelpText(
      "after",
      examples({
        "Read it": "ax man | man -l -",
        "Keep it, for man ax": "ax man > ~/.local/share/man/man1/ax.1",
      }),
    )
    .action(async (): Promise<void> => {
      console.log((await import("./reference/man_page.ts")).manPage(program).trimEnd());
    });
}
