/** Aborts on Ctrl-C or SIGTERM, which leaves time to end politely. A second one ends the process. */
export function stopOnSignal(): AbortController {
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const signals: Deno.Signal[] = Deno.build.os === "windows" ? ["SIGINT"] : ["SIGINT", "SIGTERM"];
  for (const signal of signals) {
    Deno.addSignalListener(signal, abort);
    stop.signal.addEventListener("abort", () => Deno.removeSignalListener(signal, abort));
  }
  return stop;
}

/** Runs `reload` on SIGHUP, unless that means that our terminal has gone: then it runs `stop`. */
export function reloadOnSignal(reload: () => void, stop: () => void): void {
  if (Deno.build.os === "windows") return;
  const hadTerminal = Deno.stderr.isTerminal();
  Deno.addSignalListener(
    "SIGHUP",
    () => hadTerminal && !Deno.stderr.isTerminal() ? stop() : reload(),
  );
}
