import assert from "node:assert/strict";
import { ax, run } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { tempFolder } from "../support/temp.ts";
import { AX_IN_SHELL, Tmux } from "../support/tmux.ts";

/** What is typed, and what Tab makes of it. */
const COMPLETIONS = {
  "ax mon": "ax monitor",
  "ax config ch": "ax config check",
  "ax beacon sim: --dry": "ax beacon sim: --dry-run",
  "ax decode -f geo": "ax decode -f geojson",
  "ax decode --format=geo": "ax decode --format=geojson",
  "ax decode --hex first.kiss pa": "ax decode --hex first.kiss pass.kiss",
  "ax digi --excess tr": "ax digi --excess trap",
  "ax serve --app mail": "ax serve --app mailbox",
  "ax serve --app ./ga": "ax serve --app ./game.ts",
  "ax serve --data pa": "ax serve --data papers/",
  "ax monitor tcp://localhost:1 si": "ax monitor tcp://localhost:1 sim:",
  "ax monitor /dev/nul": "ax monitor /dev/null",
  "ax connect --config station.yaml hil": "ax connect --config station.yaml hilltop",
  "ax connect sim: pass": "ax connect sim: pass",
};

const SHELLS = {
  bash: ["bash --norc", "PS1='> '; source script"],
  zsh: ["zsh -f", "PS1='> '; fpath+=$PWD; cp script _ax; autoload compinit; compinit -u -D"],
  fish: [
    "fish --no-config",
    "function fish_prompt; echo '> '; end; set fish_autosuggestion_enabled 0; source script",
  ],
};

for (const [shell, [start, setUp]] of Object.entries(SHELLS)) {
  testWith({ programs: [shell, "tmux"] }, `Tab completes a line of ax in ${shell}`, async () => {
    using folder = tempFolder();
    folder.file("script", (await ax(["completions", shell])).stdout);
    folder.file("station.yaml", `ports:\n  hilltop: "sim:"\n`);
    folder.file("game.ts", "");
    Deno.chmodSync(folder.file("ax", `#!/bin/sh\nexec ${AX_IN_SHELL} "$@"\n`), 0o755);
    const places = `XDG_CONFIG_HOME=$PWD/.c XDG_DATA_HOME=$PWD/.d HISTFILE= PATH=$PWD:$PATH`;
    await using terminal = await Tmux.start(`cd ${folder.path}; ${places} ${start}`, {
      columns: 120,
    });
    await terminal.enter(`${setUp}; echo ready$PWD`);
    await terminal.shows(/ready\//);
    folder.file("pass.kiss", "");
    for (const [typed, completed] of Object.entries(COMPLETIONS)) {
      if (typed.includes("--data")) Deno.mkdirSync(folder.file("papers"));
      await terminal.type(`${typed}\t@`);
      await terminal.shows(new RegExp(`^> ${completed.replace(/\/$/, "/?")} ?@$`, "m"));
      await terminal.press("C-u");
    }
  });
}

Deno.test("completions asks for a shell that it knows", async () => {
  for (const args of [[], ["tcsh"]]) {
    const { code, stderr } = await ax(["completions", ...args]);
    assert.equal(code, 2);
    assert.match(stderr, /^ax: .*bash, zsh, fish\.?\n$/);
  }
});

testWith({ programs: ["man"] }, "man shows each subcommand, with flags and examples", async () => {
  const [page, help] = await Promise.all([ax(["man"]), ax(["--help"])]);
  const { code, stdout, stderr } = await run("man", ["--warnings", "-l", "-"], {
    input: page.stdout,
    env: { MANWIDTH: "100", LC_ALL: "C.UTF-8" },
  });
  assert.deepEqual([code, stderr], [0, ""]);
  const names = help.stdout.split("Commands:\n")[1].match(/(?<=^ {2})[\w-]+/gm)!;
  for (const name of [...names.filter((name) => name !== "help"), "config check"]) {
    assert.match(stdout, new RegExp(`^ {3}ax ${name} `, "m"));
  }
  assert.match(stdout, /-c, --call <call>\n +your callsign \(default: \$AX_CALL/);
  assert.ok(stdout.includes("ax man > ~/.local/share/man/man1/ax.1\n"));
});
