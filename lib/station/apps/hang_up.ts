import type { Connection } from "../../ax25/connection/connection.ts";

/** Whether this end has hung up. What a caller sent before it hung up itself still counts. */
export async function hungUpHere(caller: Connection): Promise<boolean> {
  if (caller.state !== "closed") return caller.state === "closing";
  return ["local", "aborted"].includes(await caller.closed);
}
