// RHP's requests. One that fails throws an `RhpError`.
import { messageOf, UsageError } from "../../base/errors.ts";
import { Address } from "../../ax25/frame/address.ts";
import { dial, ownApp, reachesNode, sendDatagram } from "../hosting/dial.ts";
import { parseTarget, type Target } from "../../station/target.ts";
import {
  dataOf,
  flagsOf,
  type Message,
  OPEN_ACTIVE,
  type Outcome,
  RhpError,
  textOf,
} from "./protocol.ts";
import type { Session, Socket } from "./session.ts";

/** The fields that a request adds to its reply. */
export type Result = Message | void | Promise<Message | void>;
type Request = (session: Session, request: Message) => Result;

export const REQUESTS: Readonly<Record<string, Request>> = {
  socket: (session, request): Message => ({ handle: session.create(request).handle }),

  open(session, request): Message {
    const socket = session.create(request);
    try {
      bind(session, socket, request);
      const flags = flagsOf(request);
      if (socket.mode === "trace") socket.traceFlags = flags;
      else if (socket.mode === "dgram") socket.remote = targetOf(request.remote);
      else if (flags & OPEN_ACTIVE) connect(session, socket, request);
      else listen(session, socket);
      return { handle: socket.handle };
    } catch (error) {
      session.remove(socket);
      throw error;
    }
  },

  bind: (session, request): void => bind(session, unused(session, request), request),

  listen(session, request): void {
    const socket = unused(session, request);
    if (socket.mode === "trace") socket.traceFlags = flagsOf(request);
    else listen(session, socket);
  },

  connect: (session, request): void => connect(session, unused(session, request), request),
  send,
  sendto: send,
  status: (session, request): void => session.sendStatus(session.find(request)),
  close: (session, request): void => session.remove(session.find(request)),
};

function unused(session: Session, request: Message): Socket {
  const socket = session.find(request);
  if (socket.link || socket.isListening) throw new RhpError("Duplicate socket");
  return socket;
}

function bind(session: Session, socket: Socket, request: Message): void {
  [socket.local, socket.port] = [localOf(request.local), portOf(session, request.port)];
}

function listen(session: Session, socket: Socket): void {
  if (socket.mode !== "stream") throw new RhpError("Operation not supported");
  if (!socket.local || !session.context.station.call) throw new RhpError("Invalid local address");
  session.listen(socket, socket.local);
}

function connect(session: Session, socket: Socket, { remote }: Message): void {
  const { context } = session;
  if (socket.mode === "trace") throw new RhpError("Operation not supported");
  const isNetRom = socket.family === "netrom";
  const [, node, service] = /^(?:.*@)?(.*?)(?::(\d{1,5}))?$/s
    .exec(textOf(remote, "Invalid remote address") ?? "") ?? [];
  const target = targetOf(isNetRom ? node : remote);
  if (!target || Number(service) > 0xffff) throw new RhpError("Invalid remote address");
  if (socket.mode === "dgram") return void (socket.remote = target);
  const call = socket.local ?? context.station.call;
  if (!call) throw new RhpError("Invalid local address");
  if (ownApp(context, target.name) || !isNetRom) {
    const port = socket.port ?? target.port ?? context.channels.find()?.name;
    return void session.run(socket, dial(context, call, { ...target, port }));
  }
  if (!reachesNode(context, target.name)) throw new RhpError("No Route");
  const number = service === undefined ? undefined : Number(service);
  const destination = { type: "node", name: target.name, service: number } as const;
  session.run(socket, (signal) => context.channels.dial(destination, { call, signal }));
}

async function send(session: Session, request: Message): Promise<Message | void> {
  const [socket, data] = [session.find(request), dataOf(request)];
  if (socket.mode === "stream" && !socket.isListening) {
    session.write(socket, data);
    return { status: socket.status };
  }
  if (socket.mode !== "dgram") throw new RhpError("Operation not supported");
  const from = localOf(request.local) ?? socket.local;
  const to = targetOf(request.remote) ?? socket.remote;
  if (!from) throw new RhpError("Invalid local address");
  if (!to) throw new RhpError("Invalid remote address");
  const target = { ...to, port: portOf(session, request.port) ?? socket.port };
  await sendDatagram(session.context, from, target, data, session.client.signal).catch((error) => {
    session.complain(messageOf(error));
    throw new RhpError(error instanceof UsageError ? "Bad parameter" : "Unspecified");
  });
}

function portOf({ context }: Session, value: unknown): string | undefined {
  const wanted = textOf(value, "No such port");
  if (wanted === undefined || wanted === "0") return undefined;
  const port = context.channels.find(wanted);
  if (!port) throw new RhpError("No such port");
  return port.name;
}

function localOf(value: unknown): Address | undefined {
  return read(value, "Invalid local address", (text) => Address.parse(text.replace(/[@:].*/s, "")));
}

function targetOf(value: unknown): Target | undefined {
  return read(value, "Invalid remote address", parseTarget);
}

function read<T>(value: unknown, error: Outcome, parse: (text: string) => T): T | undefined {
  const text = textOf(value, error);
  try {
    return text === undefined ? undefined : parse(text);
  } catch {
    throw new RhpError(error);
  }
}
