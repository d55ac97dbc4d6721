// The requests that put something on the air. Each throws what keeps it from being done.
import { type AgwMessage, encodeMessage } from "../../protocols/agw/message.ts";
import { encodeNotice } from "../../protocols/agw/replies.ts";
import { decodeRaw, decodeVia } from "../../protocols/agw/requests.ts";
import { AxError } from "../../base/errors.ts";
import { Address } from "../../ax25/frame/address.ts";
import { PID_TEXT } from "../../ax25/frame/control.ts";
import { createFrame } from "../../ax25/frame/create.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import type { Port } from "../../station/port.ts";
import { awaitRoomToCall, sendPaced } from "../common/air_backlog.ts";
import { upsetsLink } from "../common/own_links.ts";
import { MAX_LINKS } from "./client_links.ts";
import type { Engine, Member } from "./engine.ts";

/** `M` and `V`. */
export async function sendUI(request: AgwMessage, engine: Engine, member: Member): Promise<void> {
  const { kind, from: src, to: dest, pid, data } = request;
  const { via, info } = kind === "V" ? pathIn(data) : { via: [], info: data };
  const frame = createFrame({ src, dest, via, pid: pid || PID_TEXT, info });
  await transmit(frame, request, engine, member);
}

/** `K`. */
export async function sendRaw(request: AgwMessage, engine: Engine, member: Member): Promise<void> {
  const frame = engine.decoder.decode(decodeRaw(request.data));
  if (!(frame instanceof Frame)) throw new AxError(frame.error);
  if (!frame.src.legal) throw new AxError("its source is not a callsign");
  await transmit(frame, request, engine, member);
}

/** `C`, `v` and `c`. A call that cannot be made is answered as one that was refused. */
export async function call(request: AgwMessage, engine: Engine, member: Member): Promise<void> {
  const { kind, from, to, data } = request;
  const [{ client, links }, { station, channels }] = [member, engine.context];
  // A notice would be taken for the end of the link that is there.
  const standing = links.find(request);
  if (standing && standing.state !== "ending") throw new AxError(`it has a link to ${to} already`);
  const pid = kind === "c" && request.pid || PID_TEXT;
  const header = { port: request.port, pid, from: to, to: from };
  try {
    const [port, local] = [portOf(request, engine), Address.parse(from)];
    const via = kind === "v" ? pathIn(data).via : [];
    await awaitRoomToCall(port, station.clock, client.signal);
    if (links.isFull) throw new AxError(`a client may have ${MAX_LINKS} links`);
    if (!links.holds(local) && engine.members.values().some((other) => other.links.holds(local))) {
      throw new AxError(`another client has ${local}`);
    }
    const destination = { type: "station", name: to, port: port.name, via, pid } as const;
    links.start(header, (signal) => channels.dial(destination, { call: local, signal }));
  } catch (error) {
    client.send(encodeMessage({ ...header, kind: "d", data: encodeNotice("disconnected", to) }));
    throw error;
  }
}

async function transmit(
  frame: Frame,
  request: AgwMessage,
  engine: Engine,
  member: Member,
): Promise<void> {
  const [{ type, src, dest }, port] = [frame, portOf(request, engine)];
  const { members, context: { station } } = engine;
  // The station's list lacks the links that are still being called for.
  const isHeld = type !== "UI" &&
    members.values().some(({ links }) => links.has(request.port, src, dest));
  if (isHeld || upsetsLink(station, port, frame)) {
    throw new AxError(`the station runs the link from ${src} to ${dest}`);
  }
  engine.senders.set(frame, member);
  await sendPaced(port, frame, station.clock, member.client.signal);
}

function portOf({ port: number }: AgwMessage, { context }: Engine): Port {
  const port = context.channels.port(number);
  if (!port) throw new AxError(`there is no port ${number}`);
  return port;
}

function pathIn(data: Uint8Array): { via: string[]; info: Uint8Array } {
  const path = decodeVia(data);
  if (!path) throw new AxError("its list of digipeaters is malformed");
  // When Xastir digipeats, it stars its own call and leaves a blank for the hop that it used up.
  return { ...path, via: path.via.filter((hop) => hop.trim() !== "") };
}
