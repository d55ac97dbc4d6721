import type { Clock, Timer } from "../../base/clock.ts";
import { AxError, messageOf } from "../../base/errors.ts";
import { repeat } from "../../base/wait.ts";
import type { Client } from "../../net/listening/client.ts";
import { type AgwMessage, AgwParser } from "../../protocols/agw/message.ts";
import { decodeLogin } from "../../protocols/agw/requests.ts";
import type { Server, ServerContext } from "../common/server.ts";
import { complainer } from "../hosting/complaints.ts";
import { ClientLinks } from "./client_links.ts";
import { Engine } from "./engine.ts";
import { handleRequest } from "./requests.ts";

export const LOGIN_TIMEOUT_MS = 10_000;
/** How long a client gets to finish a message that it has begun. */
export const MESSAGE_TIMEOUT_MS = 10_000;
export const PROBE_INTERVAL_MS = 5000;

/** Makes the station an AGW packet engine. */
export function agwServer(context: ServerContext): Server {
  const engine = new Engine(context);
  const subscription = context.station.router.on(() => true, engine.monitor.bind(engine));
  return { serve: (client): Promise<void> => serve(client, engine), close: subscription.close };
}

async function serve(client: Client, engine: Engine): Promise<void> {
  const { context, sessions } = engine;
  const complain = complainer(client, context.log);
  const links = new ClientLinks(client, context, complain);
  const session = { engine, client, links, text: false, raw: false };
  const messages = messagesOf(client, context.station.clock);
  // While a client is held back its socket is not read, so only a write can show that it has gone,
  // and that its buffered frames must not be sent. An unsolicited `y` is harmless to every client.
  let current: AgwMessage | undefined;
  const probe = async (): Promise<void> => {
    if (current) await handleRequest({ ...current, kind: "y", from: "", to: "" }, session);
  };
  repeat(context.station.clock, PROBE_INTERVAL_MS, probe, client.signal);
  try {
    if (context.needsLogin(client) && !await logIn(client, messages, context)) return;
    sessions.add(session);
    for await (const request of messages) {
      current = request;
      await handleRequest(request, session)
        .catch((error) => complain(`refused ${request.kind}: ${messageOf(error)}`));
      current = undefined;
    }
  } finally {
    sessions.delete(session);
    links.close();
    await messages.return(undefined);
  }
}

/** Returns false if the client leaves first, and throws if its login is missing or wrong. */
async function logIn(
  client: Client,
  messages: AsyncIterator<AgwMessage>,
  { station, logins }: ServerContext,
): Promise<boolean> {
  const timer = station.clock.after(LOGIN_TIMEOUT_MS, () => client.drop("it did not log in"));
  const first = await messages.next().finally(() => timer.cancel());
  if (first.done) return false;
  const login = first.value.kind === "P" ? decodeLogin(first.value.data) : undefined;
  if (!login) throw new AxError("it did not log in");
  if (await logins.check(login.user, login.password, client)) return true;
  throw new AxError("its user or password is wrong");
}

/**
 * A client's messages, read on demand. AGW has no delimiter to resynchronise on, so a wrong length
 * ends the client.
 */
async function* messagesOf(client: Client, clock: Clock): AsyncGenerator<AgwMessage> {
  const parser = new AgwParser();
  let unfinished: Timer | undefined;
  try {
    for await (const chunk of client.chunks()) {
      for (const message of parser.push(chunk)) {
        unfinished?.cancel();
        unfinished = undefined;
        if (client.signal.aborted) return;
        if (!/^[a-z]$/i.test(message.kind)) {
          throw new AxError("this is not AGW: a message has no kind");
        }
        yield message;
      }
      if (parser.pending === 0) continue;
      unfinished ??= clock.after(MESSAGE_TIMEOUT_MS, () => {
        client.drop("this is not AGW: a message is shorter than it claims");
      });
    }
  } finally {
    unfinished?.cancel();
  }
}
