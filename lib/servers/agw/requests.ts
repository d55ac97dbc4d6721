import { Address } from "../../ax25/frame/address.ts";
import { PID_TEXT } from "../../ax25/frame/control.ts";
import { createFrame } from "../../ax25/frame/create.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import { airtime } from "../../ax25/link/air_queue.ts";
import { DEFAULT_PACLEN } from "../../ax25/link/settings.ts";
import { AxError } from "../../base/errors.ts";
import { encodeHeard, HEARD_RECORDS } from "../../protocols/agw/heard.ts";
import { type AgwMessage, encodeMessage } from "../../protocols/agw/message.ts";
import {
  encodeCapabilities,
  encodeCount,
  encodeNotice,
  encodePorts,
  encodeRegistered,
  encodeVersion,
} from "../../protocols/agw/replies.ts";
import { decodeRaw, decodeVia } from "../../protocols/agw/requests.ts";
import type { Port } from "../../station/port.ts";
import { awaitRoomToCall, intrudesOnLink, sendPaced } from "../common/transmit_rules.ts";
import { MAX_LINKS } from "./client_links.ts";
import { type Engine, MAX_PORTS, type Session } from "./engine.ts";
import { capabilitiesOf } from "./port_history.ts";

/** The last AGWPE's version, which Dire Wolf also reports. Clients check it for features. */
const VERSION = { major: 2005, minor: 127 };

/** Carries out a request, or throws why not. Unknown kinds and needless logins are ignored. */
export async function handleRequest(request: AgwMessage, session: Session): Promise<void> {
  const { client, links } = session;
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
      return void (session.text = request.data.length > 0 || !session.text);
    case "k":
      return void (session.raw = !session.raw);
    case "M":
    case "V":
      return await sendUI(request, session);
    case "K":
      return await sendRaw(request, session);
    case "C":
    case "v":
    case "c":
      return await call(request, session);
    case "D":
      return await links.find(request)?.write(request.data);
    case "d":
      return links.findEitherWay(request)?.hangUp();
    default:
      return QUERIES[request.kind]?.(request, session).forEach(reply);
  }
}

/** Sends a UI frame, for `M` and `V`. */
async function sendUI(request: AgwMessage, session: Session): Promise<void> {
  const { kind, from: src, to: dest, pid, data } = request;
  const { via, info } = kind === "V" ? parseVia(data) : { via: [], info: data };
  const frame = createFrame({ src, dest, via, pid: pid || PID_TEXT, info });
  await transmit(frame, request, session);
}

/** Sends a raw frame, for `K`. */
async function sendRaw(request: AgwMessage, session: Session): Promise<void> {
  const frame = session.engine.decoder.decode(decodeRaw(request.data));
  if (!(frame instanceof Frame)) throw new AxError(frame.error);
  if (!frame.src.legal) throw new AxError("its source is not a callsign");
  await transmit(frame, request, session);
}

/** Starts a link, for `C`, `v` and `c`. A call that cannot be made is reported as disconnected. */
async function call(request: AgwMessage, session: Session): Promise<void> {
  const { kind, from, to, data } = request;
  const { engine, client, links } = session;
  const { station, channels } = engine.context;
  // No `d` is sent here: the client would take it for the end of the existing link.
  const existing = links.find(request);
  if (existing && existing.state !== "ending") throw new AxError(`it has a link to ${to} already`);
  const pid = kind === "c" && request.pid || PID_TEXT;
  const header = { port: request.port, pid, from: to, to: from };
  try {
    const [port, local] = [portOf(request, engine), Address.parse(from)];
    const via = kind === "v" ? parseVia(data).via : [];
    await awaitRoomToCall(port, station.clock, client.signal);
    if (links.isFull) throw new AxError(`a client may have ${MAX_LINKS} links`);
    const owner = engine.sessions.values().find((each) => each.links.hasRegistered(local));
    if (owner && owner !== session) throw new AxError(`another client has ${local}`);
    const destination = { type: "station", name: to, port: port.name, via, pid } as const;
    links.start(header, (signal) => channels.dial(destination, { call: local, signal }));
  } catch (error) {
    client.send(encodeMessage({ ...header, kind: "d", data: encodeNotice("disconnected", to) }));
    throw error;
  }
}

async function transmit(frame: Frame, request: AgwMessage, session: Session): Promise<void> {
  const { type, src, dest } = frame;
  const { sessions, senders, context: { station } } = session.engine;
  const port = portOf(request, session.engine);
  // The station's list leaves out links that are still connecting.
  const isClientLink = type !== "UI" &&
    sessions.values().some(({ links }) => links.has(request.port, src, dest));
  if (isClientLink || intrudesOnLink(station, port, frame)) {
    throw new AxError(`the station runs the link from ${src} to ${dest}`);
  }
  senders.set(frame, session);
  await sendPaced(port, frame, station.clock, session.client.signal);
}

function portOf({ port: number }: AgwMessage, { context }: Engine): Port {
  const port = context.channels.port(number);
  if (!port) throw new AxError(`there is no port ${number}`);
  return port;
}

function parseVia(data: Uint8Array): { via: string[]; info: Uint8Array } {
  const path = decodeVia(data);
  if (!path) throw new AxError("its list of digipeaters is malformed");
  // When Xastir digipeats, it stars its own call and leaves a blank for the hop that it used up.
  return { ...path, via: path.via.filter((hop) => hop.trim() !== "") };
}

/**
 * Returns the data of each message of the reply. A query is answered even if it names no port or
 * link that exists, because clients wait for the reply.
 */
type Query = (request: AgwMessage, session: Session) => Uint8Array[];

const QUERIES: Readonly<Record<string, Query>> = {
  R: (): Uint8Array[] => [encodeVersion(VERSION)],

  G(_, { engine: { context: { channels } } }): Uint8Array[] {
    // Closed ports are listed too, since clients number the ports by position.
    const ports = channels.names.slice(0, MAX_PORTS)
      .map((name, port) => ({
        port,
        description: channels.port(port) ? name : `${name} (closed)`,
      }));
    return [encodePorts(ports)];
  },

  g({ port: number }, { engine }): Uint8Array[] {
    const { channels, station } = engine.context;
    const port = channels.port(number);
    const links = station.connections.filter((each) => each.port === port?.name).length;
    const received = port ? engine.history(port).received : 0;
    return [encodeCapabilities({ ...capabilitiesOf(port?.settings), links, received })];
  },

  H({ port: number }, { engine }): Uint8Array[] {
    const port = engine.context.channels.port(number);
    const heard = port ? engine.history(port).heard : [];
    return Array.from({ length: HEARD_RECORDS }, (_, index) => encodeHeard(heard[index]));
  },

  y({ port: number }, { engine: { context, sessions } }): Uint8Array[] {
    const port = context.channels.port(number);
    const onLinks = sessions.values().reduce((n, { links }) => n + links.outstanding(number), 0);
    if (!port) return [encodeCount(onLinks)];
    // A KISS TNC does not report its queue, so the estimated airtime is converted to full frames.
    const inTnc = port.backlog / airtime(DEFAULT_PACLEN, port.settings.bitrate);
    return [encodeCount(Math.max(onLinks, Math.ceil(inTnc)))];
  },

  Y: (
    request,
    { links },
  ): Uint8Array[] => [encodeCount(links.findEitherWay(request)?.count() ?? 0)],
};
