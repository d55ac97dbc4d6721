import { NO_BYTES } from "../core/bytes.ts";
import type { CloseReason, LinkStats } from "../core/carrier.ts";
import { type Modulo, PID_TEXT, POLL_FINAL, U_CODES } from "../frame/control.ts";
import type { Frame } from "../frame/frame.ts";
import type { Xid } from "../frame/xid.ts";
import type { AirQueue } from "./air_queue.ts";
import { Handshake } from "./handshake.ts";
import { answerWithoutLink, isCall } from "./no_link.ts";
import { Outbox, type Route } from "./outbox.ts";
import type { LinkParts } from "./parts.ts";
import { MAX_PAYLOAD, MAX_SEGMENTS, type Payload, Reassembler, segments } from "./reassembler.ts";
import { RoundTrip } from "./round_trip.ts";
import { SendWindow } from "./send_window.ts";
import { DEFAULT_PACLEN, type LinkSettings } from "./settings.ts";
import { assumedTerms } from "./terms.ts";
import { Transfer } from "./transfer.ts";
import { Tuning } from "./tuning.ts";

/** Why a link ended, or never came up. */
export type LinkEnd = CloseReason | "refused" | "no-answer";

export type LinkEvent =
  | { readonly type: "connected"; readonly modulo: Modulo }
  | { readonly type: "data"; readonly payload: Payload }
  /** The link starts afresh, and data may be lost. */
  | { readonly type: "reset"; readonly cause: string }
  | { readonly type: "segments-dropped" }
  /** The peer took SABME but objected to XID. */
  | { readonly type: "xid-refused" }
  | { readonly type: "ended"; readonly reason: LinkEnd };

export interface LinkOptions {
  readonly route: Route;
  readonly settings: LinkSettings;
  readonly air: AirQueue;
  /** The PID of what is written. Defaults to plain text. */
  readonly pid?: number;
  /** Whether the link goes on after a reset. Otherwise it ends, so that no gap passes unnoticed. */
  readonly survivesReset?: boolean;
}

type State =
  | { readonly name: "calling"; readonly handshake: Handshake; readonly again: boolean }
  | { readonly name: "connected"; readonly transfer: Transfer }
  | { readonly name: "releasing"; readonly handshake: Handshake; readonly reason: LinkEnd }
  | { readonly name: "closed" };

/**
 * One AX.25 link, with no I/O and no clock. After any call, and when its `deadline` comes, the
 * owner calls `transmit` for the frames to send, and `takeEvents` for what has happened.
 */
export class Link {
  readonly #parts: LinkParts;
  readonly #survivesReset: boolean;
  #state: State = { name: "closed" };
  #events: LinkEvent[] = [];
  #negotiates = false;
  #busy = false;
  /** Whether the next refusal may be meant for a SABME that has been given up. */
  #lateRefusal = false;
  /** The place in the TNC of our latest answer to a call. */
  #answerTicket = 0;

  constructor({ route, settings, air, pid = PID_TEXT, survivesReset = false }: LinkOptions) {
    const out = new Outbox(route, air);
    const roundTrip = new RoundTrip(settings.t1, route.via.length);
    const [terms, window] = [assumedTerms(8, settings), new SendWindow(pid)];
    this.#parts = { settings, terms, out, window, roundTrip, tuning: new Tuning(out, roundTrip) };
    this.#survivesReset = survivesReset;
  }

  get state(): State["name"] {
    return this.#state.name;
  }

  get modulo(): Modulo {
    return this.#parts.terms.modulo;
  }

  get unsent(): number {
    return this.#parts.window.unsent.length;
  }

  get unacknowledged(): number {
    return this.#parts.window.unacknowledgedBytes;
  }

  get stats(): LinkStats {
    const { terms, roundTrip, window: { resends } } = this.#parts;
    const { paclen, window } = this.#transfer?.sender.shape ?? terms;
    return { modulo: terms.modulo, paclen, window, roundTrip: roundTrip.smoothed, resends };
  }

  /** When `transmit` must next be called, even if nothing happens until then. */
  get deadline(): number {
    const state = this.#state;
    if (!this.#parts.out.isEmpty) return -Infinity;
    if (state.name === "connected") return Math.min(state.transfer.deadline, this.#idleAt);
    return state.name === "closed" ? Infinity : state.handshake.deadline;
  }

  /** New timers apply at once; the packet length and window, when terms are next agreed. */
  configure(settings: LinkSettings): void {
    this.#parts.settings = settings;
  }

  /** Calls the peer. Without `negotiates`, no XID follows a SABME. */
  call(modulo: Modulo, negotiates: boolean = true): void {
    this.#negotiates = negotiates;
    this.#call(modulo, false);
  }

  /** Answers a call. `earlyXid` is what the caller offered before it. */
  accept(call: Frame, now: number, earlyXid?: Xid): void {
    this.#answerCall(call, now, true);
    if ((earlyXid?.modulo ?? 8) === this.modulo && earlyXid) {
      this.#transfer?.negotiator.adopt(earlyXid);
    }
    this.#events.push({ type: "connected", modulo: this.modulo });
  }

  /** Queues data, which may come before the link is up. */
  write(bytes: Uint8Array, now: number): void {
    if (this.#transfer && this.unacknowledged === 0) this.#transfer.activeAt = now;
    this.#parts.window.unsent.stream.push(bytes);
  }

  /** Queues a packet of another protocol. False means that it is empty, or too long even for segments. */
  writePacket(packet: Payload, now: number): boolean {
    // Few peers join segments, and all take the usual length, which a NET/ROM packet may have.
    const paclen = Math.max(DEFAULT_PACLEN, this.#parts.terms.paclen);
    const frames = packet.info.length <= paclen ? [packet] : segments(packet, paclen);
    const { length } = packet.info;
    if (length === 0 || length > MAX_PAYLOAD || frames.length > MAX_SEGMENTS) return false;
    this.write(NO_BYTES, now);
    for (const frame of frames) this.#parts.window.unsent.pushPacket(frame);
    return true;
  }

  setBusy(busy: boolean): void {
    this.#busy = busy;
    this.#transfer?.receiver.setBusy(busy);
  }

  /** Hangs up without waiting for data to be acknowledged. */
  hangUp(now: number, reason: LinkEnd = "local"): void {
    if (this.#state.name === "calling") {
      // The peer may have taken a call whose answer we have not heard.
      if (this.#state.handshake.started) this.#send("DISC", true, now);
      this.end(reason);
    } else if (this.#state.name === "connected") {
      this.#state.transfer.settle(now);
      this.#state = { name: "releasing", handshake: new Handshake(this.#parts, "DISC"), reason };
    }
  }

  /** Ends the link without a word to the peer. */
  end(reason: LinkEnd): void {
    if (this.#state.name === "closed") return;
    this.#state = { name: "closed" };
    this.#events.push({ type: "ended", reason });
  }

  /** Takes a frame from the peer. False means that the link has ended, and this is a new call. */
  receive(frame: Frame, now: number): boolean {
    const state = this.#state;
    if (state.name === "closed") return false;
    if (frame.type === "UI" || frame.type === "TEST") this.#answerStatelessly(frame, now);
    else if (state.name === "calling") this.#whileCalling(frame, state, now);
    else if (state.name === "releasing") this.#whileReleasing(frame, state.reason, now);
    else this.#whileConnected(frame, state.transfer, now);
    return !isCall(frame) || this.#state.name !== "closed";
  }

  transmit(now: number): Frame[] {
    this.#parts.out.air.advance(now);
    if (now >= this.#idleAt) this.hangUp(now, "idle");
    const state = this.#state;
    if (state.name === "connected") {
      state.transfer.transmit(now);
      if (state.transfer.sender.exhausted) this.#giveUp("lost", now);
    } else if (state.name !== "closed" && !state.handshake.transmit(now)) {
      if (state.name === "releasing") this.end(state.reason);
      else if (state.handshake.fallsBack) this.#fallBack(state.handshake, now);
      else this.end(state.again ? "lost" : "no-answer");
    }
    return this.#parts.out.take();
  }

  takeEvents(): LinkEvent[] {
    return this.#events.splice(0);
  }

  #whileCalling(frame: Frame, state: State & { name: "calling" }, now: number): void {
    const { type, pf } = frame;
    if (type === "UA" && pf && state.handshake.started) {
      state.handshake.answered(now);
      this.#connect(now, frame);
      if (this.#negotiates && this.modulo === 128) this.#transfer?.negotiator.start();
      if (!state.again) this.#events.push({ type: "connected", modulo: this.modulo });
    } else if (type === "DM" && pf || type === "FRMR") {
      if (!state.handshake.answered(now)) return;
      if (state.handshake.fallsBack) this.#fallBack(state.handshake, now);
      // Only a DM refuses a SABM: a FRMR is a late answer to SABME.
      else if (this.#lateRefusal) this.#lateRefusal = false;
      else if (type === "DM" || this.modulo === 128) this.end(state.again ? "lost" : "refused");
    } else if (type === "SABM" || type === "SABME" && this.modulo === 128) {
      // When calls cross, both ends take the lesser version, and finish on the other's UA.
      this.#send("UA", pf, now);
      if (type === "SABM" && this.modulo === 128) this.#call(8, state.again);
    } else if (type === "DISC") {
      this.#send("DM", pf, now);
    } else if (frame.nr === 0) {
      // The peer has taken our call as it is, and only its UA was lost.
      state.handshake.fallsBack = false;
    }
  }

  #whileConnected(frame: Frame, transfer: Transfer, now: number): void {
    const { settings, window } = this.#parts;
    const { negotiator, receiver, sender } = transfer;
    const untouched = !receiver.started && window.acknowledged === 0;
    if (frame.nr !== undefined) {
      if (!receiver.started && isExtended(frame)) return;
      if (!transfer.take(frame, now)) {
        this.#reset("it acknowledged frames that were never sent", now);
      }
    } else if (frame.type === "SABME" && this.modulo === 8 && settings.ax25 === "2.0") {
      this.#answerStatelessly(frame, now);
    } else if (isCall(frame)) {
      // With nothing exchanged yet, the caller has merely missed our UA.
      if (untouched && moduloOf(frame) === this.modulo) {
        // Or it has not had it yet. Dire Wolf resets the link on a second UA.
        if (this.#parts.out.air.remaining(now, this.#answerTicket) > 0) return;
        this.#sendAnswer(frame, now);
        if (window.frames.length > 0 && !sender.legacy) sender.askForPoll();
        return;
      }
      if (untouched) return this.#answerCall(frame, now, true);
      this.#events.push({ type: "reset", cause: "it started the link again" });
      if (this.#survivesReset) this.#answerCall(frame, now, false);
      else this.end("reset");
    } else if (frame.type === "DISC") {
      this.#send("UA", frame.pf, now);
      this.end("remote");
    } else if (frame.type === "XID") {
      negotiator.take(frame, now);
    } else if ((frame.type === "DM" || frame.type === "FRMR") && negotiator.unanswered) {
      // Perhaps only the XID is refused. A poll shows whether the link still stands.
      negotiator.stop();
      this.#negotiates = false;
      this.#events.push({ type: "xid-refused" });
      sender.askForPoll();
    } else if (frame.type === "FRMR" && untouched && rejectsXid(frame) && !this.#negotiates) {
      // A v2.0 peer takes nothing after its FRMR, so nothing is lost by calling again.
      window.restart(true);
      this.#call(this.modulo, true);
    } else if (frame.type === "FRMR") {
      this.#reset("it rejected a frame", now);
    } else if (frame.type === "DM") {
      this.end("lost");
    }
  }

  #whileReleasing(frame: Frame, reason: LinkEnd, now: number): void {
    if (frame.type === "DISC") this.#send("UA", frame.pf, now);
    // The diagrams answer a poll with DM, which would make a hang-up look like a lost link.
    else if (isCall(frame)) this.#answerStatelessly(frame, now);
    if (frame.type === "DISC" || frame.type === "DM" || frame.type === "UA") this.end(reason);
  }

  #answerStatelessly(frame: Frame, now: number): void {
    const answer = answerWithoutLink(frame, this.#parts.settings);
    if (answer) this.#parts.out.send(answer, now);
  }

  #call(modulo: Modulo, again: boolean): void {
    this.#setModulo(modulo);
    const fallsBack = modulo === 128 && !again && this.#parts.settings.ax25 === "auto";
    const handshake = new Handshake(this.#parts, modulo === 8 ? "SABM" : "SABME", fallsBack);
    this.#state = { name: "calling", handshake, again };
  }

  #fallBack(from: Handshake, now: number): void {
    this.#lateRefusal = from.repeated;
    this.#call(8, false);
    if (this.#state.name === "calling") this.#state.handshake.transmit(now);
  }

  #answerCall(call: Frame, now: number, nothingLost: boolean): void {
    const modulo = moduloOf(call);
    if (modulo !== this.modulo || !nothingLost) this.#setModulo(modulo);
    this.#parts.window.restart(nothingLost);
    this.#sendAnswer(call, now);
    this.#connect(now, call);
  }

  #sendAnswer(call: Frame, now: number): void {
    this.#send("UA", call.pf, now);
    this.#answerTicket = this.#parts.out.ticket;
  }

  #connect(now: number, { cr }: Frame): void {
    const reassembler = new Reassembler(
      (payload) => this.#events.push({ type: "data", payload }),
      () => this.#events.push({ type: "segments-dropped" }),
    );
    const transfer = new Transfer(this.#parts, (payload) => reassembler.push(payload), now);
    transfer.receiver.setBusy(this.#busy);
    transfer.sender.legacy = cr === "legacy";
    this.#state = { name: "connected", transfer };
  }

  #reset(cause: string, now: number): void {
    this.#events.push({ type: "reset", cause });
    if (!this.#survivesReset) return this.#giveUp("reset", now);
    this.#parts.window.restart(false);
    this.#call(this.modulo, true);
  }

  /** DM, because after a DISC the peer would take what it has for the whole. */
  #giveUp(reason: LinkEnd, now: number): void {
    this.#send("DM", false, now);
    this.end(reason);
  }

  #setModulo(modulo: Modulo): void {
    this.#parts.terms = assumedTerms(modulo, this.#parts.settings);
    this.#parts.out.modulo = modulo;
  }

  #send(type: "UA" | "DM" | "DISC", pf: boolean, now: number): void {
    this.#parts.out.send({ type, cr: type === "DISC" ? "command" : "response", pf }, now);
  }

  get #transfer(): Transfer | undefined {
    return this.#state.name === "connected" ? this.#state.transfer : undefined;
  }

  get #idleAt(): number {
    const { idle } = this.#parts.settings;
    return idle > 0 && this.#transfer ? this.#transfer.activeAt + idle : Infinity;
  }
}

function moduloOf(call: Frame): Modulo {
  return call.type === "SABM" ? 8 : 128;
}

/**
 * Whether a frame read as modulo 8 has the second control byte of a new modulo-128 link for a PID.
 * After a fallback, the UA that we took may have been a late answer to SABME.
 */
function isExtended({ modulo, pid }: Frame): boolean {
  return modulo === 8 && pid !== undefined && pid <= 1;
}

function rejectsXid({ info }: Frame): boolean {
  return (info[0] & ~POLL_FINAL) === U_CODES.XID;
}
