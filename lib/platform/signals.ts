/** Runs `handler` on a signal until `until` is aborted. Windows has only SIGINT, and ignores the rest. */
export function onSignal(signal: Deno.Signal, handler: () => void, until?: AbortSignal): void {
  if (Deno.build.os === "windows" && signal !== "SIGINT") return;
  Deno.addSignalListener(signal, handler);
  until?.addEventListener("abort", () => Deno.removeSignalListener(signal, handler));
}
