import { type AgwMessageFields, encodeMessage } from "../../protocols/agw/message.ts";
import { encodeMonitorText, monitorKind } from "../../protocols/agw/monitor_text.ts";
import { encodeRaw } from "../../protocols/agw/requests.ts";
import { ChannelDecoder } from "../../ax25/frame/channel_decoder.ts";
import { encodeFrame } from "../../ax25/frame/encode.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import type { Direction } from "../../ax25/frame/matchers.ts";
import type { Client } from "../../net/listening/client.ts";
import type { Port } from "../../station/port.ts";
import type { ServerContext } from "../common/server.ts";
import type { ClientLinks } from "./client_links.ts";
import { PortHistory } from "./port_history.ts";

/** A header has one byte for the port. */
export const MAX_PORTS = 256;

/** A client that has logged in, or need not. */
export interface Session {
  readonly engine: Engine;
  readonly client: Client;
  readonly links: ClientLinks;
  /** Whether it monitors, as text and as raw frames. */
  text: boolean;
  raw: boolean;
}

/** What all the clients of one server share. */
export class Engine {
  readonly context: ServerContext;
  readonly sessions: Set<Session> = new Set();
  /** The client that sent each UI or raw frame. */
  readonly senders: WeakMap<Frame, Session> = new WeakMap();
  /** Tracks the links that clients run over raw frames, so that modulo 128 is decoded correctly. */
  readonly decoder: ChannelDecoder = new ChannelDecoder();

  readonly #histories = new WeakMap<Port, PortHistory>();

  constructor(context: ServerContext) {
    this.context = context;
  }

  history(port: Port): PortHistory {
    const history = this.#histories.get(port) ?? new PortHistory(this.context.station.clock);
    this.#histories.set(port, history);
    return history;
  }

  /** Sends a frame to the clients that monitor, encoding each form at most once. */
  monitor(frame: Frame, port: Port, dir: Direction): void {
    const { channels, station } = this.context;
    const number = channels.channelOf(port.name);
    if (number === undefined || number >= MAX_PORTS) return;
    if (dir === "rx") this.history(port).add(frame);
    const encode = (body: AgwMessageFields): Uint8Array =>
      encodeMessage({ port: number, from: `${frame.src}`, to: `${frame.dest}`, ...body });
    let text: Uint8Array | undefined, raw: Uint8Array | undefined;
    for (const session of this.sessions) {
      if (session.text) {
        text ??= encode({
          kind: dir === "tx" ? "T" : monitorKind(frame),
          data: encodeMonitorText(frame, number, station.clock.wallTime()),
        });
        session.client.send(text);
      }
      // `K` has no mark for what was sent, so a client would take its own frames for heard ones.
      if (
        session.raw && hasBytes(frame) && !(dir === "tx" && this.#isFrom(session, frame, number))
      ) {
        raw ??= encode({ kind: "K", data: encodeRaw(number, encodeFrame(frame)) });
        session.client.send(raw);
      }
    }
  }

  #isFrom(session: Session, frame: Frame, port: number): boolean {
    const sender = this.senders.get(frame);
    if (sender) return sender === session;
    return frame.type !== "UI" && session.links.has(port, frame.src, frame.dest);
  }
}

/** False for a frame from a replayed log that cannot be encoded as AX.25. */
function hasBytes({ raw, type, src, dest, via }: Frame): boolean {
  return raw !== undefined ||
    type !== "U" && src.legal && dest.legal && via.every(({ address }) => address.legal);
}
