import { type Modulo, PID_TEXT } from "../../ax25/frame/control.ts";
import { decodeFrame } from "../../ax25/frame/decode.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import { decodeSrejList } from "../../ax25/frame/srej.ts";
import type { Placement } from "./sequence_tracker.ts";
import { Lifecycle } from "./lifecycle.ts";
import { Endpoint, median } from "./endpoint.ts";
import type { CommandTracker } from "./command_tracker.ts";
import { LadderRecorder } from "./ladder_recorder.ts";
import { isoTime, type ObservedFrame, otherSide, type Side } from "./observed_frame.ts";
import { StallDetector } from "./stall_detector.ts";
import type { ConnectionSummary, FindingKind, Rung, Traffic } from "./views.ts";

const EXAMPLE_LENGTH = 4;

/** A connection between any two stations, as it is seen from one port. */
export class TrackedLink {
  readonly endpoints: readonly [Endpoint, Endpoint];
  readonly lifecycle: Lifecycle;
  readonly rungs: LadderRecorder = new LadderRecorder();
  readonly stalls: StallDetector = new StallDetector();
  /** For each kind of finding, the frames that led up to the latest evidence for it. */
  readonly examples: Map<FindingKind, Rung[]> = new Map();
  readonly via: readonly string[];
  /** How many UAs and SABMEs were heard after their last digipeater. */
  readonly delivered = { UA: 0, SABME: 0 };

  readonly #start: number | undefined;
  #modulo: Modulo = 8;

  /** @param accepted Whether the frame's sender has accepted the call with an earlier UA. */
  constructor(
    readonly id: number,
    readonly port: string,
    { frame, when }: ObservedFrame,
    accepted: boolean,
  ) {
    const answer = accepted || frame.type === "UA" || frame.type === "DM";
    const via = frame.via.map(({ address }) => `${address}`);
    const [caller, called] = answer ? [frame.dest, frame.src] : [frame.src, frame.dest];
    this.endpoints = [new Endpoint(`${caller}`), new Endpoint(`${called}`)];
    this.via = answer ? via.reverse() : via;
    this.lifecycle = new Lifecycle(this.endpoints, accepted);
    this.#start = when?.time;
  }

  sideOf({ src }: Frame): Side {
    return `${src}` === this.endpoints[0].call ? 0 : 1;
  }

  /** Reads an I frame again if a decoder, which missed the call, took it for modulo 8. */
  reread(frame: Frame): Frame {
    if (this.#modulo === 8 || frame.modulo === 128 || frame.type !== "I" || !frame.raw) {
      return frame;
    }
    const again = decodeFrame(frame.raw, 128);
    return again instanceof Frame && again.pid === PID_TEXT ? again : frame;
  }

  /**
   * Takes a frame that is not a digipeated copy or an echo.
   *
   * @param late Whether it is out of order, so that only its data counts.
   */
  add(observed: ObservedFrame, side: Side, late: boolean): { rung: Rung; placement?: Placement } {
    const { frame, when } = observed;
    const at = when && this.#start !== undefined ? when.time - this.#start : undefined;
    const rung = this.rungs.add(frame, side, at);
    this.endpoints[side].heard = true;
    let placement: Placement | undefined;
    if (frame.nr === undefined) {
      if (!late || this.lifecycle.last === undefined) this.#addUnnumbered(observed, side);
    } else {
      if (!late && this.lifecycle.carried(observed, side)) {
        this.#noteTwoStacks(side, "revivals", "after its DM");
      }
      this.#learnModulo(frame);
      if (frame.ns !== undefined) placement = this.#addData(observed, side, frame.ns, late);
      if (!late) this.#addStatus(observed, side, frame.nr);
    }
    this.lifecycle.last = when?.time;
    return { rung, placement };
  }

  summary(now: number | undefined): ConnectionSummary {
    const { id, port, endpoints, lifecycle: { partial, version, endedBy, last } } = this;
    const start = this.#start;
    const duration = last !== undefined && start !== undefined
      ? Math.round(Math.abs(last - start))
      : undefined;
    const roundTrip = median(endpoints.flatMap(({ roundTrips }) => roundTrips.samples));
    return {
      id,
      port,
      caller: endpoints[0].call,
      called: endpoints[1].call,
      via: [...this.via],
      partial,
      ax25: version,
      start: isoTime(start),
      duration,
      fromCaller: trafficOf(endpoints[0], duration),
      fromCalled: trafficOf(endpoints[1], duration),
      roundTrip: roundTrip && Math.round(roundTrip),
      state: this.lifecycle.stateAt(now),
      endedBy: endedBy === undefined ? undefined : endpoints[endedBy].call,
    };
  }

  #addUnnumbered(observed: ObservedFrame, side: Side): void {
    const { frame: { type, cr, pf }, when } = observed;
    const { lifecycle } = this;
    const sender = this.endpoints[side];
    const other = this.endpoints[otherSide(side)];
    if (type === "XID") {
      if (cr === "command") sender.xids.ask(when, true, undefined);
      else this.#answer(other.xids, observed, side);
    } else if (type === "SABM" || type === "SABME" || type === "DISC") {
      const { ignored } = lifecycle;
      if (type === "DISC") lifecycle.disconnected(side);
      else lifecycle.called(type, when);
      this.#ask(sender.requests, observed, side, true);
      if (lifecycle.ignored > ignored) this.#note("called again", "ua-unheard");
      if (lifecycle.state === "calling") this.#note(undefined, "no-answer");
    } else if (type === "FRMR" && other.xids.unanswered > 0 && other.requests.unanswered === 0) {
      // The FRMR rejects only the XID, not the link.
      other.xids.answer(when);
    } else {
      const { answeredLate } = lifecycle;
      const polled = type === "DM" && other.polls.unanswered > 0 && other.requests.unanswered === 0;
      const asked = (pf || type !== "DM") &&
        this.#answer(polled ? other.polls : other.requests, observed, side);
      if (lifecycle.answered(observed, side, asked)) {
        this.#noteTwoStacks(side, "contradictions", "contradicts");
      }
      if (lifecycle.acceptances > 1 && !lifecycle.confirmed && !other.heard) {
        this.#note("answers again", "ua-unheard");
      }
      if (lifecycle.answeredLate !== answeredLate) this.#note("second answer", "early-polls");
      if (lifecycle.calls.SABME > 0 && !lifecycle.confirmed) this.#note(undefined, "refuses-v2.2");
    }
  }

  /** The length of a raw RR proves its modulus. In a text log, only numbers above 7 do. */
  #learnModulo({ type, modulo, raw }: Frame): void {
    const { lifecycle } = this;
    if (modulo === 128) lifecycle.version = "2.2";
    else if (type === "RR" && raw && lifecycle.version === "2.2") lifecycle.version = "2.0";
    this.#modulo = lifecycle.version === "2.2" ? 128 : 8;
    for (const { flow } of this.endpoints) flow.setModulo(this.#modulo);
  }

  #addData(observed: ObservedFrame, side: Side, ns: number, late: boolean): Placement {
    const placement = this.endpoints[side].flow.sent(observed, ns, late);
    this.stalls.progress();
    this.endpoints[side].sentData = true;
    if (placement.kind === "conflict") this.#noteTwoStacks(side, "conflicts", "other data");
    else if (placement.kind !== "new") {
      this.#note("resend", "long-frames-lost");
      this.#note(undefined, "heavy-loss");
    }
    return placement;
  }

  #addStatus(observed: ObservedFrame, side: Side, nr: number): void {
    const { frame: { type, cr, pf, info }, when, own } = observed;
    const asker = otherSide(side);
    const sender = this.endpoints[side];
    const other = this.endpoints[asker];
    const final = pf && type !== "I" && cr !== "command";
    const { acked } = other.flow;
    const trip = type !== "SREJ" || pf ? other.flow.acknowledged(nr, when) : undefined;
    if (other.flow.acked > acked) {
      this.stalls.progress();
      if (!this.lifecycle.over) other.requests.settle();
    }
    if (trip !== undefined && !own && !final) other.roundTrips.add(trip);

    if (type === "SREJ") other.flow.want([nr, ...decodeSrejList(info, this.#modulo)]);
    else if (type === "REJ" || final && type === "RR") other.flow.want([nr]);
    if (type !== "I") sender.busy = type === "RNR";

    if (final) {
      if (other.polls.unanswered > 0) this.stalls.answered(asker);
      if (other.polls.unanswered > 0 && other.pollHadNoData) other.losses.add(0, false);
      // Dire Wolf sets F in unsolicited SREJs, and a new N(R) suggests a poll that we missed.
      const isPlainResponse = type !== "SREJ" && other.flow.acked === acked;
      if (isPlainResponse || other.polls.unanswered > 0) this.#answer(other.polls, observed, side);
      else other.polls.answer(when);
    } else if (pf) {
      if (sender.polls.unanswered > 0 && sender.pollHadNoData) sender.losses.add(0, true);
      sender.pollHadNoData = type !== "I";
      this.#ask(sender.polls, observed, side, !sender.sentData);
      sender.sentData = false;
      if (type !== "I" && this.stalls.polled(side, this.endpoints, when)) {
        this.#note("stall", "stall");
      }
    }
  }

  #ask(commands: CommandTracker, { when }: ObservedFrame, side: Side, bare: boolean): void {
    const early = commands.ask(when, bare, this.endpoints[side].roundTrips.fastest);
    if (early) this.#note("too early", "early-polls");
  }

  /** Takes a response, and tells whether its command was heard. */
  #answer(commands: CommandTracker, { when, own }: ObservedFrame, side: Side): boolean {
    const answer = commands.answer(when);
    const trip = answer === "first" && !own ? commands.roundTrip(when) : undefined;
    const asker = this.endpoints[otherSide(side)];
    if (trip !== undefined) asker.roundTrips.add(trip);
    if (answer === "first" && commands !== asker.polls) asker.losses.add(0, false);
    if (answer === "repeat") this.#note("second answer", "early-polls");
    if (answer === "extra") {
      this.#noteTwoStacks(side, commands === asker.xids ? "xids" : "answers", "unasked");
    }
    return answer === "first" || answer === "repeat";
  }

  #noteTwoStacks(side: Side, sign: keyof Endpoint["twoStacksSigns"], note: string): void {
    this.endpoints[side].twoStacksSigns[sign]++;
    this.#note(note, "two-stacks");
  }

  /** Annotates the latest frame, and keeps it as an example of a kind of finding. */
  #note(note: string | undefined, kind: FindingKind): void {
    const example = this.rungs.latest(EXAMPLE_LENGTH);
    if (note) example[example.length - 1].note = note;
    this.examples.set(kind, example);
  }
}

function trafficOf({ flow }: Endpoint, duration: number | undefined): Traffic {
  const { bytes, frames, resends, top } = flow;
  const goodput = duration ? Math.round(8000 * bytes / duration) : undefined;
  return { bytes, frames, resends, missed: top - frames, goodput };
}
