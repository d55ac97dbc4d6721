// What a thread can do to a process whose main thread is frozen.

/** Has Ctrl-C raise SIGINT again on a terminal that the frozen thread has put in raw mode. */
export function enableInterruptKey(): void {
  stty("isig");
}

/** Takes the terminal out of raw mode. Deno's `setRaw` undoes only what the same thread did. */
export function restoreTerminal(): void {
  stty("sane");
}

/** `Deno.exit` in a worker ends only that worker. On Windows this is TerminateProcess. */
export function killProcess(): void {
  Deno.kill(Deno.pid, "SIGKILL");
}

function stty(setting: string): void {
  if (Deno.build.os === "windows" || !Deno.stdin.isTerminal()) return;
  try {
    new Deno.Command("stty", { args: [setting], stdin: "inherit" }).outputSync();
  } catch { /* Without stty, the process can still be stopped from another terminal. */ }
}
