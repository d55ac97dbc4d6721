import assert from "node:assert/strict";
import { AX } from "../../support/command.ts";
import { tempFolder } from "../../support/temp.ts";
import { Tmux } from "../../support/tmux.ts";

export const TMUX = { programs: ["tmux"] };

const MODES = ["alternate_on", "mouse_any_flag", "cursor_flag", "wrap_flag"];

/** `ax console` at 80x24, run in a folder of its own, once it has drawn its screen or has ended. */
export async function startConsole(args: string[], { home = "", preload = "" } = {}) {
  await using stack = new AsyncDisposableStack();
  const folder = stack.use(tempFolder());
  const first = preload ? ["--preload", folder.file("preload.ts", preload)] : [];
  const command = [Deno.execPath(), AX[0], ...first, ...AX.slice(1), "console", ...args];
  const script = folder.file(
    "run.sh",
    `cd ${folder.path}; export XDG_DATA_HOME=${home || folder.path}
    stty -g > before; echo "the shell"
    sh -c 'echo $$ > pid; exec "$@"' sh ${command.map((word) => `'${word}'`).join(" ")}
    status=$?; stty -g > after; exit $status`,
  );
  const terminal = stack.use(await Tmux.start(`sh ${script}`, { columns: 80, rows: 24 }));
  await terminal.shows(/F10 Quit|exit \d/);
  const read = (name: string) => Deno.readTextFileSync(folder.file(name));
  const kept = stack.move();
  return {
    terminal,
    folder,
    kill: (signal: Deno.Signal) => Deno.kill(Number(read("pid")), signal),
    /** Waits for the end, and checks that the terminal is as it was, with only these lines added. */
    async restored(status: number, ...lines: string[]) {
      await terminal.shows(["the shell", ...lines, `exit ${status}`]);
      assert.equal(read("after"), read("before"));
      assert.deepEqual(Object.values(await terminal.variables(...MODES)), ["0", "0", "1", "1"]);
    },
    [Symbol.asyncDispose]: () => kept.disposeAsync(),
  };
}
