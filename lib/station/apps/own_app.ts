import { ConnectionError } from "../../ax25/connection/carrier.ts";
import type { Connection, ConnectionEnds } from "../../ax25/connection/connection.ts";
import { connectionPair } from "../../ax25/connection/connection_pair.ts";
import type { RunningApp } from "../app.ts";
import type { IncomingCall } from "../listeners.ts";

/**
 * Calls one of the station's own apps, in memory since a station does not hear itself, and gives
 * the caller's end. The app's accept hooks are asked only if there is a `way` to tell them of.
 * `onAnswer` is given the app's end, by which the station's list knows the session.
 */
export function callOwnApp(
  app: RunningApp,
  ends: Omit<ConnectionEnds, "incoming">,
  way?: Omit<IncomingCall, "local" | "remote">,
  onAnswer?: (appEnd: Connection) => void,
): Connection {
  const { local, remote } = ends;
  if (way && !app.accepts({ ...way, local, remote })) {
    throw new ConnectionError("refused", `${local}`);
  }
  const [appEnd, callerEnd] = connectionPair({ ...ends, incoming: true });
  app.serve(appEnd);
  onAnswer?.(appEnd);
  return callerEnd;
}
