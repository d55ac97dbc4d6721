import type { Client } from "../../net/listening/client.ts";
import type { Server, ServerContext } from "../common/server.ts";
import type { RhpSettings } from "./descriptor.ts";
import { detectFraming } from "./framing.ts";
import { decodeMessage, encodeMessage, type Message, outcomeFields, RhpError } from "./protocol.ts";
import { REQUESTS, type Result } from "./requests.ts";
import { Session } from "./session.ts";

const LOGIN_TIMEOUT_MS = 60_000;

/** XRouter's Remote Host Protocol, version 2, on TCP and WebSocket. */
export function rhpServer(context: ServerContext<RhpSettings>): Server {
  const { station, channels, logins, settings } = context;
  /** The sessions that have logged in, or need not. */
  const sessions = new Set<Session>();
  const subscription = station.router.on(() => true, (frame, { name }, dir) => {
    if (!channels.offers(name)) return;
    for (const session of sessions) session.deliver(frame, name, dir);
  });

  async function serve(client: Client): Promise<void> {
    const loginTimer = context.needsLogin(client)
      ? station.clock.after(LOGIN_TIMEOUT_MS, () => client.drop("it did not log in"))
      : undefined;
    using cleanUp = new DisposableStack();
    cleanUp.defer(() => loginTimer?.cancel());
    const framing = await detectFraming(client, settings.origins);
    if (!framing) return;
    const send = (message: Message): void => framing.send(encodeMessage(message));
    const session = new Session(client, context, send);
    cleanUp.defer(() => (sessions.delete(session), session.close()));
    if (!loginTimer) sessions.add(session);
    for await (const bytes of framing.messages) {
      await answer(session, decodeMessage(bytes), send);
      if (sessions.has(session)) loginTimer?.cancel();
      await client.ready();
      if (client.signal.aborted) return;
    }
  }

  async function answer(
    session: Session,
    request: Message,
    send: (message: Message) => void,
  ): Promise<void> {
    const type = typeof request.type === "string" && /^\w{1,32}$/.test(request.type)
      ? request.type
      : "error";
    const integer = (value: unknown): unknown => Number.isInteger(value) ? value : undefined;
    const reply = {
      type: `${type}Reply`,
      id: integer(request.id),
      handle: integer(request.handle),
    };
    try {
      // Only a promise is awaited, so that a new handle's reply goes out before its notifications.
      const result = dispatch(session, type, request);
      const fields = result instanceof Promise ? await result : result;
      if (type !== "status") send({ ...reply, ...fields, ...outcomeFields("Ok") });
    } catch (error) {
      if (!(error instanceof RhpError)) throw error;
      send({ ...reply, ...outcomeFields(error.outcome) });
    }
  }

  function dispatch(session: Session, type: string, request: Message): Result {
    if (type === "auth") return logIn(session, request);
    if (!sessions.has(session)) throw new RhpError("Unauthorised");
    if (!Object.hasOwn(REQUESTS, type)) throw new RhpError("Bad or missing type");
    return REQUESTS[type](session, request);
  }

  async function logIn(session: Session, { user, pass }: Message): Promise<void> {
    if (!context.needsLogin(session.client)) return;
    if (typeof user !== "string" || typeof pass !== "string") throw new RhpError("Bad parameter");
    if (await logins.check(user, pass, session.client)) return void sessions.add(session);
    session.complain("its user or password is wrong");
    throw new RhpError("Unauthorised");
  }

  return { serve, close: subscription.close };
}
