// The AX.25 data link, v2.0 and v2.2. Numbers in brackets are sections of the v2.2 specification,
// revision 4.
//
// States. A link is `calling` (call.ts), `connected` (transfer.ts), `releasing` or `closed`. There is
// no timer-recovery state: a connected link sends and receives while a poll is unanswered.
//
// Bursts. The sender (sender.ts) hands the TNC a burst of I frames that ends in a poll. The final
// that answers it is a checkpoint (checkpoint.ts): it tells which frames the next burst must repeat.
// The loss seen so far sets the frame length and the window (tuning.ts). The receiver (receiver.ts)
// answers a poll at once, and otherwise waits until the peer's burst is over (burst_watch.ts).
//
// Timers. T1 follows the measured round trip (round_trip.ts). It starts when our frames have left
// the TNC and stands still while others are heard (answer_timer.ts). KISS reports neither, so both
// are reckoned from airtime (air_queue.ts), at a bit rate that is learnt (bit_rate.ts). T2 is the
// wait for the end of a burst. T3 polls an idle link. N2 bounds the polls in a row that go
// unanswered, and the resends of a frame without progress.
//
// Sharing. The links of one port take turns, and leave room for other stations (channel_access.ts).
//
// Late frames. Where frames can overtake each other, a sequence number is not reused while an old
// frame may still carry it (late_frames.ts), and late copies are recognised (copy_filter.ts).
import { NO_BYTES } from "../../base/bytes.ts";
import type { LinkStats } from "../connection/carrier.ts";
import { type Modulo, PID_TEXT } from "../frame/control.ts";
import type { Frame } from "../frame/frame.ts";
import type { Xid } from "../frame/xid.ts";
import type { AirQueue } from "./air_queue.ts";
import { Call } from "./call.ts";
import type { ChannelAccess } from "./channel_access.ts";
import type { LinkEnd, LinkEvent } from "./events.ts";
import { GreetingFilter } from "./greeting_filter.ts";
import { Handshake } from "./handshake.ts";
import { LateFrameGuard } from "./late_frames.ts";
import { inModulus, moduloOf, setModulo } from "./modulus.ts";
import { rejectsXid } from "./negotiator.ts";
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

export interface LinkOptions {
  readonly route: Route;
  readonly settings: LinkSettings;
  readonly air: AirQueue;
  readonly access: ChannelAccess;
  /** Called when `deadline` has moved through the doing of another link on the channel. */
  readonly wake?: () => void;
  /** The PID of what is written. Defaults to plain text. */
  readonly pid?: number;
  /** Whether the link goes on after a reset. Otherwise it ends, so that no gap passes unnoticed. */
  readonly survivesReset?: boolean;
}

type State =
  | { readonly name: "calling"; readonly call: Call; readonly again: boolean }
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
  /** The call that brought the link up, if it was ours. */
  #ourCall: Call | undefined;
  /** Present while the peer may yet drop our call at its XID. */
  #greeting: GreetingFilter | undefined;
  #greetingDiffers = false;
  /** The latest time that the link has been told of. */
  #now = 0;
  /** The place in the TNC of our latest answer to a call. */
  #answerTicket = 0;

  constructor(options: LinkOptions) {
    const { route, settings, air, access, pid = PID_TEXT, survivesReset = false } = options;
    const out = new Outbox(route, air);
    const roundTrip = new RoundTrip(settings.t1, route.via.length, air.radio.duplex);
    this.#parts = {
      settings,
      terms: assumedTerms(8, settings),
      out,
      window: new SendWindow(pid),
      roundTrip,
      tuning: new Tuning(out, roundTrip),
      guard: new LateFrameGuard(() => this.#parts),
      channel: access.join(route, options.wake ?? ((): void => {})),
    };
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

  /** Once the link has ended, until when its late frames could pass for those of a new one. */
  get quietUntil(): number {
    return this.#parts.guard.quietUntil(this.#now);
  }

  /** When `transmit` must next be called, even if nothing happens until then. */
  get deadline(): number {
    const state = this.#state;
    if (!this.#parts.out.isEmpty) return -Infinity;
    if (state.name === "connected") return Math.min(state.transfer.deadline, this.#idleAt);
    if (state.name === "calling") return state.call.deadline;
    return state.name === "closed" ? Infinity : state.handshake.deadline;
  }

  /** New timers apply at once; the packet length and window, when terms are next agreed. */
  configure(settings: LinkSettings): void {
    this.#parts.settings = settings;
  }

  /** Calls the peer. Without `negotiates`, no XID follows a SABME. */
  call(modulo: Modulo, negotiates: boolean = true, notBefore: number = -Infinity): void {
    this.#negotiates = negotiates;
    if (negotiates && modulo === 128) this.#greeting = new GreetingFilter();
    const fallsBack = modulo === 128 && this.#parts.settings.ax25 === "auto";
    const call = new Call(this.#parts, modulo, fallsBack, notBefore);
    this.#state = { name: "calling", call, again: false };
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
    // Few peers reassemble segments (6.6), and all take 256 bytes, which a NET/ROM packet may need.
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

  /** Hangs up without waiting for data to be acknowledged (6.3.4). */
  hangUp(now: number, reason: LinkEnd = "local"): void {
    if (this.#state.name === "calling") {
      // The peer may have taken a call whose answer we have not heard.
      if (this.#state.call.started) this.#send("DISC", true, now);
      this.end(reason);
    } else if (this.#state.name === "connected") {
      this.#state.transfer.acknowledgeBeforeHangUp(now);
      this.#leaveTurn();
      this.#state = { name: "releasing", handshake: new Handshake(this.#parts, "DISC"), reason };
    }
  }

  /** Ends the link without sending anything. */
  end(reason: LinkEnd): void {
    if (this.#state.name === "closed") return;
    this.#state = { name: "closed" };
    const { channel } = this.#parts;
    channel.access.leave(channel, this.#now);
    this.#events.push({ type: "ended", reason });
  }

  /** Takes a frame from the peer. False means that the link has ended, and this is a new call. */
  receive(heard: Frame, now: number): boolean {
    const state = this.#state;
    if (state.name === "closed") return false;
    this.#now = now;
    const frame = inModulus(heard, this.modulo);
    if (!frame) return true;
    if (frame.type === "UI" || frame.type === "TEST") this.#answerStatelessly(frame, now);
    else if (state.name === "calling") this.#whileCalling(frame, state, now);
    else if (state.name === "releasing") this.#whileReleasing(frame, state.reason, now);
    else this.#whileConnected(frame, state.transfer, now);
    return !isCall(frame) || this.#state.name !== "closed";
  }

  transmit(now: number): Frame[] {
    this.#now = now;
    this.#parts.out.air.advance(now);
    if (now >= this.#idleAt) this.hangUp(now, "idle");
    const state = this.#state;
    if (state.name === "connected") {
      state.transfer.transmit(now);
      if (state.transfer.sender.exhausted) this.#giveUp("lost", now);
    } else if (state.name === "calling") {
      if (!state.call.transmit(now)) this.end(state.again ? "lost" : "no-answer");
    } else if (state.name === "releasing" && !state.handshake.transmit(now)) {
      this.end(state.reason);
    }
    return this.#parts.out.take();
  }

  takeEvents(): LinkEvent[] {
    return this.#events.splice(0);
  }

  #whileCalling(frame: Frame, { call, again }: State & { name: "calling" }, now: number): void {
    const outcome = call.receive(frame, now);
    if (outcome === "refused") this.end(again ? "lost" : "refused");
    if (outcome !== "accepted") return;
    const transfer = this.#connect(now, frame);
    this.#ourCall = call;
    if (this.#negotiates && this.modulo === 128) transfer.negotiator.start();
    if (!again) this.#events.push({ type: "connected", modulo: this.modulo });
    if (frame.type !== "UA") this.#whileConnected(frame, transfer, now);
  }

  #whileConnected(frame: Frame, transfer: Transfer, now: number): void {
    if (frame.nr !== undefined) {
      this.#takeNumbered(frame, transfer, now);
    } else if (isCall(frame)) {
      this.#takeCall(frame, transfer, now);
    } else if (frame.type === "DISC") {
      this.#send("UA", frame.pf, now);
      this.end("remote");
    } else if (frame.type === "XID") {
      transfer.negotiator.take(frame, now);
    } else if (frame.type === "DM" || frame.type === "FRMR") {
      this.#takeRefusal(frame, transfer, now);
    }
  }

  #takeNumbered(frame: Frame, transfer: Transfer, now: number): void {
    if (this.#ourCall?.isFromBeforeFallback(frame, now)) return;
    if (!transfer.take(frame, now)) {
      this.#reset("it acknowledged frames that were never sent", now);
    } else if (this.#greetingDiffers) {
      this.#events.push({ type: "reset", cause: "it dropped the link at XID; set ax25=2.0" });
      this.#giveUp("reset", now);
    }
  }

  /** A call on a standing link is a repeat, a late copy or a reset (6.5). */
  #takeCall(call: Frame, transfer: Transfer, now: number): void {
    const { settings, window, out } = this.#parts;
    const { sender } = transfer;
    const isUpgrade = call.type === "SABME" && this.modulo === 8;
    if (isUpgrade && settings.ax25 === "2.0") return this.#answerStatelessly(call, now);
    if (now < transfer.lateCallsUntil(isUpgrade)) return;
    if (transfer.isUsed) {
      this.#events.push({ type: "reset", cause: "it started the link again" });
      if (this.#survivesReset) this.#answerCall(call, now, false);
      else this.end("reset");
    } else if (moduloOf(call) !== this.modulo) {
      this.#answerCall(call, now, true);
    } else if (out.air.remaining(now, this.#answerTicket) === 0) {
      // The caller missed our UA. While that is still queued, a second would make Dire Wolf reset.
      this.#sendAnswer(call, now);
      if (window.frames.length > 0 && !sender.legacy) sender.askForPoll();
    }
    if (this.#transfer) this.#transfer.callWasRepeated = true;
  }

  #takeRefusal(frame: Frame, { negotiator, sender, isUsed }: Transfer, now: number): void {
    if (now < (this.#ourCall?.lateRefusalsUntil ?? -Infinity)) return;
    const { settings, window } = this.#parts;
    if (negotiator.unanswered) {
      // Perhaps only the XID is refused. A poll shows whether the link still stands.
      negotiator.refused(sender.checkpoint.timeouts === 0 || window.frames.length === 0);
      this.#negotiates = false;
      this.#events.push({ type: "xid-refused" });
      sender.askForPoll();
    } else if (frame.type === "FRMR" && !isUsed && rejectsXid(frame) && !this.#negotiates) {
      // A v2.0 peer takes nothing after its FRMR, so nothing is lost by calling again.
      this.#callAgain(this.modulo, true);
    } else if (frame.type === "FRMR") {
      this.#reset("it rejected a frame", now);
    } else if (
      negotiator.mayHaveEndedLink && window.acknowledged === 0 &&
      this.#greeting?.expectRepeat()
    ) {
      this.#callAgain(settings.ax25 === "auto" ? 8 : 128, true);
    } else {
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

  #callAgain(modulo: Modulo, nothingLost: boolean): void {
    this.#restartNumbers(nothingLost);
    const call = new Call(this.#parts, modulo, false, -Infinity);
    // Our frames that are still under way may each draw a DM or FRMR.
    call.lateRefusalsUntil = this.#now + 2 * this.#parts.roundTrip.t1(false);
    this.#state = { name: "calling", call, again: true };
  }

  #answerCall(call: Frame, now: number, nothingLost: boolean): void {
    const modulo = moduloOf(call);
    if (modulo !== this.modulo || !nothingLost) setModulo(this.#parts, modulo);
    this.#restartNumbers(nothingLost);
    this.#ourCall = undefined;
    this.#sendAnswer(call, now);
    this.#connect(now, call);
  }

  #restartNumbers(nothingLost: boolean): void {
    this.#parts.window.restart(nothingLost);
    this.#parts.guard.restart();
    if (!nothingLost) this.#greeting = undefined;
    this.#leaveTurn();
  }

  #leaveTurn(): void {
    const { channel } = this.#parts;
    channel.access.withdraw(channel, this.#now);
  }

  #sendAnswer(call: Frame, now: number): void {
    this.#send("UA", call.pf, now);
    this.#answerTicket = this.#parts.out.ticket;
  }

  #connect(now: number, { cr }: Frame): Transfer {
    const reassembler = new Reassembler(
      (payload) => this.#deliver(payload),
      () => this.#events.push({ type: "segments-dropped" }),
    );
    const transfer = new Transfer(this.#parts, (payload) => reassembler.push(payload), now);
    transfer.receiver.setBusy(this.#busy);
    transfer.sender.legacy = cr === "legacy";
    this.#state = { name: "connected", transfer };
    return transfer;
  }

  #deliver({ pid, info }: Payload): void {
    const fresh = this.#greeting ? this.#greeting.filter(info) : info;
    this.#greetingDiffers ||= !fresh;
    if (this.#greetingDiffers || !fresh || fresh.length === 0 && info.length > 0) return;
    this.#events.push({ type: "data", payload: { pid, info: fresh } });
  }

  #reset(cause: string, now: number): void {
    this.#events.push({ type: "reset", cause });
    if (this.#survivesReset) this.#callAgain(this.modulo, false);
    else this.#giveUp("reset", now);
  }

  /** Sends DM, because after a DISC the peer would believe that it had received everything. */
  #giveUp(reason: LinkEnd, now: number): void {
    this.#send("DM", false, now);
    this.end(reason);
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
