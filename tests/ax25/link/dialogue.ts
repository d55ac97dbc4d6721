import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Address, createFrame, type Frame, type FrameOptions, type Modulo } from "@ax25/ax";
import { validate } from "../../../lib/base/schema.ts";
import { parsePath } from "../../../lib/ax25/frame/path.ts";
import { decodeSrejList, encodeSrejList } from "../../../lib/ax25/frame/srej.ts";
import { encodeXid, type Xid } from "../../../lib/ax25/frame/xid.ts";
import { type PortSettingsOptions, portSettingsSchema } from "../../../lib/ports/settings.ts";
import { AirQueue } from "../../../lib/ax25/link/air_queue.ts";
import { ChannelAccess } from "../../../lib/ax25/link/channel_access.ts";
import type { LinkEvent } from "../../../lib/ax25/link/events.ts";
import { Link } from "../../../lib/ax25/link/link.ts";

export const [LOCAL, REMOTE] = [Address.parse("N0CALL-1"), Address.parse("N0CALL-2")];
const HOUR = 3_600_000;
/** How long the scripted peer takes to answer. */
const TURNAROUND = 1000;

export type Heard = string | [string, Partial<FrameOptions>];
export interface DialogueOptions extends PortSettingsOptions {
  via?: string;
  survivesReset?: boolean;
}

/**
 * A link and a scripted peer. A frame is written as its type, then N(S) and N(R) or N(R) and an
 * SREJ's list, then P or F, then any text: `I0,3 P hello`, `RR4 F`, `SREJ1,2,4 F`, `SABM P`.
 */
export class Dialogue {
  readonly link: Link;
  readonly air: AirQueue;
  readonly access: ChannelAccess;
  readonly events: LinkEvent[] = [];
  /** Every frame that the link has sent. */
  readonly frames: Frame[] = [];
  now = 0;

  constructor({ via = "", survivesReset, ...options }: DialogueOptions = {}) {
    const settings = validate(portSettingsSchema, options);
    this.air = new AirQueue(settings);
    this.access = new ChannelAccess(this.air);
    const route = { local: LOCAL, remote: REMOTE, via: parsePath(via ? via : []) };
    this.link = new Link({ route, settings, air: this.air, access: this.access, survivesReset });
  }

  static calling(modulo: Modulo, options?: DialogueOptions) {
    const dialogue = new Dialogue(options);
    dialogue.link.call(modulo);
    return dialogue.expect(modulo === 8 ? "SABM P" : "SABME P");
  }

  static called(modulo: Modulo, options?: DialogueOptions, earlyXid?: Xid) {
    const dialogue = new Dialogue(options);
    dialogue.link.accept(dialogue.frame(modulo === 8 ? "SABM P" : "SABME P"), 0, earlyXid);
    return dialogue.expect("UA F");
  }

  /** A modulo-128 link on which SREJ has been agreed. */
  static selective(options?: DialogueOptions, xid: Xid = {}) {
    const offer = {
      rej: true,
      srej: true,
      multiSrej: true,
      modulo: 128,
      window: 32,
      ...xid,
    } as const;
    return Dialogue.called(128, options).hear(["XID P", { info: encodeXid(offer) }]).expect(
      "XID F",
    );
  }

  get text() {
    return this.events.map((event) =>
      event.type === "data" ? Buffer.from(event.payload.info).toString() : ""
    ).join("");
  }

  /** The events other than data, as in `connected` and `ended lost`. */
  get news() {
    return this.events.filter(({ type }) => type !== "data").map((event) =>
      event.type === "ended" ? `ended ${event.reason}` : event.type
    );
  }

  frame(heard: Heard) {
    const [notation, more] = typeof heard === "string" ? [heard] : heard;
    const [, type, list, bit, text] = /^([A-Z]+)([\d,]*)(?: ([PF])\b)? ?(.*)$/.exec(notation)!;
    const numbers = list ? list.split(",").map(Number) : [];
    const { modulo } = this.link;
    return createFrame({
      src: REMOTE,
      dest: LOCAL,
      type: type as FrameOptions["type"],
      modulo,
      pf: bit !== undefined,
      cr: bit ? bit === "P" ? "command" : "response" : undefined,
      ns: type === "I" ? numbers.shift() : undefined,
      nr: numbers.shift(),
      info: type === "SREJ" ? encodeSrejList(numbers, modulo) : text,
      ...more,
    });
  }

  /** The peer sends, once it has heard all that the link has sent. */
  hear(...frames: Heard[]) {
    this.now += this.air.remaining(this.now) + TURNAROUND;
    return this.hearAtOnce(...frames);
  }

  hearAtOnce(...frames: Heard[]) {
    for (const frame of frames) this.link.receive(this.frame(frame), this.now);
    this.events.push(...this.link.takeEvents());
    return this;
  }

  /** Queues text, or this many bytes. */
  write(data: string | number) {
    this.link.write(Buffer.from(typeof data === "string" ? data : "x".repeat(data)), this.now);
    return this;
  }

  /** Lets time pass until the link sends, but no longer than `limit`. */
  next(limit = HOUR) {
    for (const end = this.now + limit;;) {
      if (this.link.deadline > end) {
        this.now = end;
        return [];
      }
      this.now = Math.max(this.now, this.link.deadline);
      const frames = this.link.transmit(this.now);
      this.events.push(...this.link.takeEvents());
      this.frames.push(...frames);
      if (frames.length > 0) return frames.map(notation);
    }
  }

  /** Checks the link's next transmission. */
  expect(...frames: string[]) {
    assert.deepEqual(this.next(), frames);
    return this;
  }

  expectSilence(milliseconds = 60_000) {
    assert.deepEqual(this.next(milliseconds), []);
    return this;
  }

  /** All that the link sends to a peer that has fallen silent. */
  rest() {
    const all: string[] = [];
    for (let frames; (frames = this.next()).length > 0;) all.push(...frames);
    return all;
  }

  /** How long the link waits before its next transmission, which is checked. */
  timeUntil(...frames: string[]) {
    const start = this.now;
    return this.expect(...frames).now - start;
  }
}

function notation({ type, ns, nr, pf, cr, info, modulo }: Frame) {
  const numbers = [ns, nr, ...type === "SREJ" ? decodeSrejList(info, modulo) : []];
  return type + numbers.filter((each) => each !== undefined).join() +
    (pf ? cr === "command" ? " P" : " F" : "");
}

export function times(count: number, frame: string) {
  return Array<string>(count).fill(frame);
}
