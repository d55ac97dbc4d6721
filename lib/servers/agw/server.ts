import { type AgwMessage, encodeMessage } from "../../protocols/agw/message.ts";
import { encodeRegistered } from "../../protocols/agw/replies.ts";
import { decodeLogin } from "../../protocols/agw/requests.ts";
import { AxError, messageOf } from "../../base/errors.ts";
import type { Client } from "../../net/listening/client.ts";
import { complainer } from "../hosting/complaints.ts";
import type { Server, ServerContext } from "../common/server.ts";
import { ANSWERS } from "./answers.ts";
import { ClientLinks } from "./client_links.ts";
import { Engine, type Member } from "./engine.ts";
import { messagesOf } from "./messages.ts";
import { Probe } from "./probe.ts";
import { call, sendRaw, sendUI } from "./sending.ts";

/** How long a client that must log in gets to do so. */
export const LOGIN_TIME = 10_000;

/** Shows the station as an AGW packet engine. */
export function agwServer(context: ServerContext): Server {
  const engine = new Engine(context);
  const watching = context.station.router.on(() => true, engine.show.bind(engine));
  return { serve: (client): Promise<void> => serve(client, engine), close: watching.close };
}

async function serve(client: Client, engine: Engine): Promise<void> {
  const { context, members } = engine;
  const complain = complainer(client, context.log);
  const links = new ClientLinks(client, context, complain);
  const member = { client, links, text: false, raw: false };
  const messages = messagesOf(client, context.station.clock);
  using probe = new Probe(context.station.clock);
  try {
    if (context.needsLogin(client) && !await logIn(client, messages, context)) return;
    members.add(member);
    for await (const request of messages) {
      // The count of waiting frames is the one message that can mislead no client.
      const tellCount = (): void =>
        void obey({ ...request, kind: "y", from: "", to: "" }, engine, member);
      await probe.during(obey(request, engine, member), tellCount)
        .catch((error) => complain(`refused ${request.kind}: ${messageOf(error)}`));
    }
  } finally {
    members.delete(member);
    links.close();
    await messages.return(undefined);
  }
}

/** False if the client leaves first. */
async function logIn(
  client: Client,
  messages: AsyncIterator<AgwMessage>,
  { station, logins }: ServerContext,
): Promise<boolean> {
  const late = station.clock.after(LOGIN_TIME, () => client.drop("it did not log in"));
  const first = await messages.next().finally(() => late.cancel());
  if (first.done) return false;
  const login = first.value.kind === "P" ? decodeLogin(first.value.data) : undefined;
  if (!login) throw new AxError("it did not log in");
  if (await logins.check(login.user, login.password, client)) return true;
  throw new AxError("its user or password is wrong");
}

/** Kinds that are not known are passed over, and so is a login that is not needed. */
async function obey(request: AgwMessage, engine: Engine, member: Member): Promise<void> {
  const { client, links } = member;
  const reply = (data: Uint8Array): void => client.send(encodeMessage({ ...request, data }));
  switch (request.kind) {
    case "X":
      try {
        links.register(request.from);
        return reply(encodeRegistered(true));
      } catch (error) {
        reply(encodeRegistered(false));
        throw error;
      }
    case "x":
      return links.unregister(request.from);
    case "m":
      // QtTermTCP sends its options here whenever they change, and means "on" each time.
      return void (member.text = request.data.length > 0 || !member.text);
    case "k":
      return void (member.raw = !member.raw);
    case "M":
    case "V":
      return await sendUI(request, engine, member);
    case "K":
      return await sendRaw(request, engine, member);
    case "C":
    case "v":
    case "c":
      return await call(request, engine, member);
    case "D":
      return await links.find(request)?.write(request.data);
    case "d":
      return links.findEitherWay(request)?.hangUp();
    default:
      return ANSWERS[request.kind]?.(request, engine, member).forEach(reply);
  }
}
