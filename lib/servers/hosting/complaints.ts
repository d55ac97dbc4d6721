import type { Client } from "../../net/listening/client.ts";

const MAX_COMPLAINTS = 20;

/** Logs what a protocol has no way to tell its client: each thing once, and not many in all. */
export function complainer(
  client: Client,
  log: (message: string) => void,
): (problem: string) => void {
  const told = new Set<string>();
  return (problem) => {
    if (told.has(problem) || told.size >= MAX_COMPLAINTS || client.signal.aborted) return;
    told.add(problem);
    log(`${client.origin.name}: ${problem}`);
  };
}
