import { ConnectionError } from "../../ax25/connection/carrier.ts";
import type { Connection } from "../../ax25/connection/connection.ts";
import { AxError, UsageError } from "../../base/errors.ts";
import { joinConnections } from "../../ax25/connection/join.ts";
import { wordsOf } from "../../base/schema.ts";
import { dial } from "../../station/dialler.ts";
import { type OnwardCall, planCall } from "./destination.ts";
import { ownName, reply } from "./replies.ts";
import type { NodeContext } from "./context.ts";

export const CONNECT_HELP = `Calls a node, an app or a station
C name: a node or an app, by its alias or callsign
C node number: one of a node's services
C port call [V digi ...]: a station, by radio
End with S to stay here when it hangs up. An empty line stops the calling.`;

/** Joins the user to what the words name, until either hangs up, and gives the last reply. */
export async function connect(
  text: string | undefined,
  context: NodeContext,
): Promise<string | undefined> {
  const { station, session, session: { connection: caller } } = context;
  const words = wordsOf(text ?? "");
  const stay = words.length > 1 && /^s(tay)?$/i.test(words[words.length - 1]);
  const onward = planCall(stay ? words.slice(0, -1) : words, context);
  if (caller.state !== "connected") return undefined;
  session.onward = { leg: onward.leg, port: onward.port, joined: false };
  try {
    const far = await placeCall(onward, context);
    if (!far) return undefined;
    session.onward = { leg: onward.leg, port: onward.port && far.port, joined: true };
    // If the user has just gone, the join finds that out and hangs up on the far end.
    await caller.writeLine(reply(station, `Connected to ${onward.name}`)).catch(() => {});
    const ahead = context.input.take();
    // The join must not wait for this: the far end may want to be read before it reads.
    if (ahead.length > 0) far.write(ahead).catch(() => {});
    await joinConnections(caller, far, { stay, clock: station.clock });
    if (caller.state === "connected" && ["lost", "reset"].includes(await far.closed)) {
      await caller.writeLine(reply(station, `Failure with ${onward.name}`)).catch(() => {});
    }
  } finally {
    session.onward = undefined;
  }
  return caller.state === "connected" ? `Returned to Node ${ownName(station)}` : undefined;
}

/** Dials until the user cancels with an empty line. Undefined means that the user has gone. */
async function placeCall(
  { name, destination, call }: OnwardCall,
  { station, session, signal: gone, input }: NodeContext,
): Promise<Connection | undefined> {
  const over = new AbortController();
  const watching = input.emptyLine(over.signal).then((cancelled) => cancelled && over.abort());
  try {
    const signal = AbortSignal.any([gone, over.signal]);
    const by = session.sysop ? "sysop" : "user";
    return await dial(station, destination, { call, by, signal, parent: session });
  } catch (error) {
    if (gone.aborted) return undefined;
    if (over.signal.aborted) throw new UsageError(`Failure with ${name}: cancelled`);
    if (!(error instanceof AxError)) throw error;
    if (error instanceof ConnectionError) {
      throw new UsageError(`${error.reason === "refused" ? "Busy from" : "Failure with"} ${name}`);
    }
    throw new UsageError(`Failure with ${name}: ${error.message}`);
  } finally {
    over.abort();
    await watching;
  }
}
