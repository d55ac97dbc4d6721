import type { Client } from "../../net/listening/client.ts";

const MAX_COMPLAINTS = 20;

/** Logs the errors that a protocol cannot send to its client: each one once, and up to a cap. */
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
