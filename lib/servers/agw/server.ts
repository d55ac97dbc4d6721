import type { Clock, Timer } from "../../base/clock.ts";
import { AxError, messageOf } from "../../base/errors.ts";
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
  using probe = new LivenessProbe(context.station.clock);
  try {
    if (context.needsLogin(client) && !await logIn(client, messages, context)) return;
    sessions.add(session);
    for await (const request of messages) {
      // An unsolicited `y` reply is harmless to every client.
      const sendCount = (): void =>
        void handleRequest({ ...request, kind: "y", from: "", to: "" }, session);
      await probe.during(handleRequest(request, session), sendCount)
        .catch((error) => complain(`refused ${request.kind}: ${messageOf(error)}`));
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

/**
 * Detects a client that leaves while it is being held back. Its socket is not read then, so only a
 * write can fail. Without this, all the frames in the socket's buffer would still be sent.
 */
class LivenessProbe implements Disposable {
  readonly #clock: Clock;
  #send: (() => void) | undefined;
  #timer: Timer | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Calls `send` at intervals for as long as any `work` is in progress. */
  async during(work: Promise<void>, send: () => void): Promise<void> {
    this.#send = send;
    this.#arm();
    await work.finally(() => this.#send = undefined);
  }

  #arm(): void {
    this.#timer ??= this.#clock.after(PROBE_INTERVAL_MS, () => {
      this.#timer = undefined;
      this.#send?.();
      if (this.#send) this.#arm();
    });
  }

  [Symbol.dispose](): void {
    this.#timer?.cancel();
  }
}
