import { createFrame, decodeFrame, encodeFrame, Frame, type FrameOptions } from "@ax25/ax";
import { NetRomTraffic } from "./netrom.ts";
import { Protocol } from "./protocol.ts";
import { formatBytes, parseBytes } from "./transcript.ts";

const PID_NETROM = 0xcf;
const LINE = /^(\S+)>(\S+) ([A-Z]+) (cmd|res)( [PF])?(?: ns=(\d))?(?: nr=(\d))?(?: pid=(..))?(.*)$/;

/** One connection, from its UA on. */
interface Link {
  readonly name: string;
  readonly ax: string;
  readonly peer: string;
  isUp: boolean;
  /** The N(S) that ax's next new I frame has, and the last N(R) that it sent. */
  ns: number;
  nr: number;
  /** The acknowledgement that the peer owes. */
  owed?: { pf: boolean };
}

/**
 * AX.25 frames, modulo 8. Where ax cuts its data, when it acknowledges and when it polls are matters
 * of timing. So its I frames count as a stream and its acknowledgements as a total, and the peer's
 * acknowledgements are made afresh.
 */
export class Ax25 extends Protocol {
  readonly #links = new Map<string, Link>();
  readonly #netrom = new NetRomTraffic(this.wire, this.progress);
  readonly #linkCounts = new Map<string, number>();

  /** A frame that would not survive this form, such as one with odd reserved bits, stays bytes. */
  override format(message: Uint8Array) {
    const { src, dest, type, cr, pf, ns, nr, pid, info } = frameOf(message);
    const text = [
      `${src}>${dest} ${type} ${cr === "command" ? "cmd" : "res"}`,
      pf && (cr === "command" ? "P" : "F"),
      ns !== undefined && `ns=${ns}`,
      nr !== undefined && `nr=${nr}`,
      pid !== undefined && `pid=${pid.toString(16)}`,
      formatBytes(info),
    ].filter(Boolean).join(" ");
    return this.parse(text).toHex() === message.toHex() ? text : formatBytes(message);
  }

  override parse(text: string) {
    const match = LINE.exec(text);
    if (!match) return parseBytes(text);
    const [, src, dest, type, role, pf, ns, nr, pid, info] = match;
    const number = (digits?: string) => digits === undefined ? undefined : parseInt(digits, 16);
    return encodeFrame(createFrame({
      ...{ src, dest, type: type as FrameOptions["type"], pf: Boolean(pf), info: parseBytes(info) },
      ...{ cr: role === "cmd" ? "command" : "response", ns: number(ns), nr: number(nr) },
      pid: number(pid),
    }));
  }

  override fromAx(message: Uint8Array) {
    const frame = frameOf(message);
    const { src, dest, type, pid, info } = frame;
    if (type === "UI") {
      if (pid === PID_NETROM) this.#netrom.broadcast(`${src}>${dest}`, info);
      else this.progress.note(`${this.wire} ${this.format(message)}`);
    } else if (frame.nr === undefined) {
      const key = `${this.wire} ${src}>${dest} U frames`;
      const text = `${this.format(message).replace(/^\S+>\S+ /, "")}; `;
      if (frame.cr === "command") this.progress.appendRequest(key, text);
      else this.progress.append(key, text);
      this.#follow(frame, `${src}`, `${dest}`);
      const link = this.#links.get(`${src}>${dest}`);
      if (link && !link.isUp) {
        // ax owes nothing more on a link that it has given up.
        this.progress.add(`${link.name} acknowledgements`, Infinity);
        this.progress.add(`${link.name} answers to polls`, Infinity);
      }
    } else {
      const link = this.#links.get(`${src}>${dest}`);
      if (link) this.#numbered(frame, link);
      else this.progress.append(`${this.wire} frames outside a link`, message);
    }
  }

  override fromPeer(message: Uint8Array) {
    const frame = frameOf(message);
    if (frame.nr === undefined) this.#follow(frame, `${frame.dest}`, `${frame.src}`);
    if (frame.type === "I" && frame.pid === PID_NETROM) this.#netrom.fromPeer(frame.info);
  }

  override adapt(message: Uint8Array, recorded: this) {
    const frame = frameOf(message);
    if (frame.nr === undefined) return message;
    const link = this.#links.get(`${frame.dest}>${frame.src}`);
    const isPoll = frame.cr === "command" && frame.pf;
    if (!link || (frame.type !== "I" && !isPoll)) return undefined;
    const info = frame.pid === PID_NETROM
      ? this.#netrom.adapt(frame.info, recorded.#netrom)
      : frame.info;
    return encodeFrame(createFrame({ ...frame as FrameOptions, nr: link.ns, info }));
  }

  override housekeeping() {
    return [...this.#links.values()].filter(({ isUp, owed }) => isUp && owed).map((link) => {
      const { peer: src, ax: dest, ns: nr, owed } = link;
      link.owed = undefined;
      return encodeFrame(createFrame({ src, dest, type: "RR", nr, ...owed }));
    });
  }

  #numbered({ type, cr, pf, ns, nr, pid, info }: Frame, link: Link) {
    this.progress.add(`${link.name} acknowledgements`, (nr! - link.nr + 8) % 8);
    link.nr = nr!;
    if (cr === "response" && pf) this.progress.add(`${link.name} answers to polls`);
    if (cr === "command") link.owed = { pf: pf || Boolean(link.owed?.pf) };
    if (type !== "I" || ns !== link.ns) return;
    link.ns = (ns + 1) % 8;
    if (pid === PID_NETROM) this.#netrom.fromAx(info);
    else this.progress.append(`${link.name} data, PID ${pid!.toString(16)}`, info);
  }

  #follow({ type }: Frame, ax: string, peer: string) {
    const pair = `${ax}>${peer}`;
    const link = this.#links.get(pair);
    if (type === "SABM" || type === "SABME") this.#links.delete(pair);
    if (type === "UA" && !link) {
      this.#linkCounts.set(pair, (this.#linkCounts.get(pair) ?? 0) + 1);
      const name = `${this.wire} ${pair} link ${this.#linkCounts.get(pair)}`;
      this.#links.set(pair, { name, ax, peer, isUp: true, ns: 0, nr: 0 });
    }
    if (link && (type === "DISC" || type === "DM")) link.isUp = false;
  }
}

function frameOf(message: Uint8Array) {
  const frame = decodeFrame(message);
  if (frame instanceof Frame) return frame;
  throw new Error(`${frame.error}: ${formatBytes(message)}`);
}
