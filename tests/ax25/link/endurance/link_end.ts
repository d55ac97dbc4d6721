import { Address, decodeFrame, encodeFrame, Frame, type PortSettingsOptions } from "@ax25/ax";
import { validate } from "../../../../lib/base/schema.ts";
import { parsePath } from "../../../../lib/ax25/frame/path.ts";
import { portSettingsSchema } from "../../../../lib/ports/settings.ts";
import { AirQueue } from "../../../../lib/ax25/link/air_queue.ts";
import { ChannelAccess } from "../../../../lib/ax25/link/channel_access.ts";
import type { LinkEnd as EndReason } from "../../../../lib/ax25/link/events.ts";
import { Link } from "../../../../lib/ax25/link/link.ts";
import { answerWithoutLink, isCall } from "../../../../lib/ax25/link/no_link.ts";
import { addressed, type Route, routeBack } from "../../../../lib/ax25/link/outbox.ts";
import type { Send, Timeline } from "./media.ts";

/** What one link at one end has done. A station that is called again has several. */
export interface Session {
  link: Link;
  connected: boolean;
  written: number;
  writeAt: number;
  received: number;
  corrupt: boolean;
  /** The most bytes that the link has said were acknowledged. */
  confirmed: number;
  ended?: EndReason;
}

export interface EndOptions {
  call: string;
  settings: PortSettingsOptions;
  toSend: Uint8Array;
  toReceive: Uint8Array;
  /** How much is written at a time. Short pieces come with pauses, as from a keyboard. */
  piece: number;
  trace?: (line: string) => void;
}

const parsed = new Map<string, ReturnType<typeof parse>>();
const parse = (options: PortSettingsOptions) => validate(portSettingsSchema, options);

/** A station with one port and at most one link, which sends one file and checks another. */
export class LinkEnd {
  readonly sessions: Session[] = [];
  send: Send = () => {};
  sentBytes = 0;

  readonly #address: Address;
  readonly #settings: ReturnType<typeof parse>;
  readonly #air: AirQueue;
  readonly #access: ChannelAccess;
  #session: Session | undefined;
  #calls = false;

  constructor(
    readonly time: Timeline,
    readonly random: () => number,
    readonly options: EndOptions,
  ) {
    const key = JSON.stringify(options.settings);
    this.#settings = parsed.get(key) ?? parse(options.settings);
    parsed.set(key, this.#settings);
    this.#address = Address.parse(options.call);
    this.#air = new AirQueue(this.#settings);
    this.#access = new ChannelAccess(this.#air);
  }

  get deadline() {
    return Math.min(this.#session?.link.deadline ?? Infinity, this.#session?.writeAt ?? Infinity);
  }

  get isLinked() {
    return this.#session !== undefined;
  }

  call(remote: string, via: string[]) {
    this.#calls = true;
    const route = { local: this.#address, remote: Address.parse(remote), via: parsePath(via) };
    this.#open(route).call(this.#settings.ax25 === "2.0" ? 8 : 128);
  }

  readonly hear = (bytes: Uint8Array) => {
    const { now } = this.time;
    const frame = decodeFrame(bytes, this.#session?.link.modulo ?? 8);
    this.#air.heard(bytes.length, now);
    if (!(frame instanceof Frame)) return;
    this.#access.heard(frame, now);
    if (!frame.dest.equals(this.#address) || frame.via.some((hop) => !hop.repeated)) return;
    this.#trace("hears", frame);
    const taken = this.#session?.link.receive(frame, now);
    this.#handleEvents();
    if (taken) return;
    const speaks = frame.type === "SABM" || this.#settings.ax25 !== "2.0";
    if (isCall(frame) && speaks && !this.#calls) {
      this.#open(routeBack(frame)).accept(frame, now);
      return this.#handleEvents();
    }
    const answer = answerWithoutLink(frame, this.#settings);
    if (!answer) return;
    const response = addressed(routeBack(frame), answer);
    this.#air.add(encodeFrame(response).length, now);
    this.#transmit([response]);
  };

  /** Does what is due. */
  act() {
    const [session, { now }, { toSend, piece }] = [this.#session!, this.time, this.options];
    while (session.writeAt <= now) {
      session.link.write(toSend.subarray(session.written, session.written + piece), now);
      session.written = Math.min(toSend.length, session.written + piece);
      if (session.written === toSend.length) session.writeAt = Infinity;
      else if (piece < 64 && this.random() < 0.1) session.writeAt = now + 3000 * this.random();
    }
    this.#transmit(session.link.transmit(now));
    this.#handleEvents();
  }

  #open(route: Route) {
    const link = new Link({
      route,
      settings: this.#settings,
      air: this.#air,
      access: this.#access,
    });
    const counts = { written: 0, received: 0, confirmed: 0 };
    this.#session = { link, connected: false, writeAt: Infinity, corrupt: false, ...counts };
    this.sessions.push(this.#session);
    return link;
  }

  #handleEvents() {
    const [session, { now }, { toSend, toReceive }] = [this.#session, this.time, this.options];
    if (!session) return;
    const { link } = session;
    for (const event of link.takeEvents()) {
      if (event.type === "connected") {
        session.connected = true;
        session.writeAt = now;
      } else if (event.type === "data") {
        const { info } = event.payload;
        for (let i = 0; i < info.length; i++) {
          if (info[i] !== toReceive[session.received++]) session.corrupt = true;
        }
        if (session.corrupt) this.options.trace?.(`${(now / 1000).toFixed(3)} corrupt`);
      } else if (event.type === "ended") {
        session.ended = event.reason;
        this.#session = undefined;
        this.#transmit(link.transmit(now));
      }
    }
    session.confirmed = session.written - link.unacknowledged;
    const isDone = session.confirmed === toSend.length && session.received >= toReceive.length;
    if (this.#calls && isDone && link.state === "connected") link.hangUp(now);
  }

  #transmit(frames: Frame[]) {
    for (const frame of frames) {
      this.#trace("sends", frame);
      if (frame.type === "I") this.sentBytes += frame.info.length;
      this.send(encodeFrame(frame));
    }
  }

  #trace(verb: string, frame: Frame) {
    this.options.trace?.(
      [
        (this.time.now / 1000).toFixed(3),
        this.options.call,
        verb,
        frame.type + [frame.ns, frame.nr].filter((each) => each !== undefined).join(),
        frame.pf ? frame.cr === "command" ? "P" : "F" : "",
        frame.info.length || "",
      ].join(" "),
    );
  }
}
