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
