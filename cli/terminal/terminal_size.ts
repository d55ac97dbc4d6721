import { whileTerminalLasts } from "../common/interrupt.ts";

/** For a terminal that does not tell its size, such as one on a serial line. */
const USUAL_SIZE = { columns: 80, rows: 24 };

export function terminalSize(side: keyof typeof USUAL_SIZE): number {
  return whileTerminalLasts(() => Deno.consoleSize()[side]) || USUAL_SIZE[side];
}
