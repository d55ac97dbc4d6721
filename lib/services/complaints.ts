import type { Clock } from "../core/clock.ts";
import { Memory } from "./duplicates.ts";

const INTERVAL = 60_000;

/** Logs each message at most once a minute, so that a flood of packets is no flood of lines. */
export function sparing(log: (message: string) => void, clock: Clock): (message: string) => void {
  const said = new Memory(INTERVAL);
  return (message): void => {
    if (said.has(message, clock.now())) return;
    said.add(message, clock.now());
    log(message);
  };
}
