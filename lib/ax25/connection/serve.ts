import { ConnectionError } from "./carrier.ts";
import type { Connection } from "./connection.ts";

/** Serves one caller. When it returns or throws, what it wrote is delivered and the link ends. */
export type CallHandler = (connection: Connection) => unknown;

/** Runs a handler and hangs up after it. An error from the caller's hanging up is ignored. */
export async function serve(connection: Connection, handler: CallHandler): Promise<void> {
  try {
    await handler(connection);
  } catch (error) {
    if (!(error instanceof ConnectionError && connection.state === "closed")) throw error;
  } finally {
    connection.close().catch(() => {});
  }
}
