import type { Connection } from "../core/connection.ts";

/** Sends back every byte as it came. */
export async function echo(caller: Connection): Promise<void> {
  for (let bytes; (bytes = await caller.read());) await caller.write(bytes);
}

/** Takes everything, and sends nothing. */
export async function discard(caller: Connection): Promise<void> {
  while (await caller.read());
}
