import { type Modulo, PID_TEXT } from "../../ax25/frame/control.ts";
import { decodeFrame } from "../../ax25/frame/decode.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import { decodeSrejList } from "../../ax25/frame/srej.ts";
import type { Placing } from "./flow.ts";
import { Life } from "./life.ts";
import { Party } from "./party.ts";
import type { Questions } from "./questions.ts";
import { median } from "./round_trips.ts";
import { Rungs } from "./rungs.ts";
import { isoTime, otherSide, type Side, type Sighting } from "./sighting.ts";
import { StallWatch } from "./stall.ts";
import type { ConnectionSummary, FindingKind, Rung, Traffic } from "./views.ts";

const EXAMPLE_LENGTH = 4;

/** A connection between any two stations, as it is seen from one port. */
export class WatchedLink {
  readonly parties: readonly [Party, Party];
  readonly life: Life;
  readonly rungs: Rungs = new Rungs();
  readonly stalls: StallWatch = new StallWatch();
  /** For each kind of trouble, the frames that led up to its latest sign. */
  readonly examples: Map<FindingKind, Rung[]> = new Map();
  readonly via: readonly string[];
  /** How many of its UAs were heard at the end of their path, and how many calls. */
  readonly delivered = { UA: 0, SABME: 0 };

  readonly #start: number | undefined;
  #modulo: Modulo = 8;

  /** @param accepted Whether the frame's sender has just accepted a call, though it seemed a DISC. */
  constructor(
    readonly id: number,
    readonly port: string,
    { frame, when }: Sighting,
    accepted: boolean,
  ) {
    const answer = accepted || frame.type === "UA" || frame.type === "DM";
    const via = frame.via.map(({ address }) => `${address}`);
    const [caller, called] = answer ? [frame.dest, frame.src] : [frame.src, frame.dest];
    this.parties = [new Party(`${caller}`), new Party(`${called}`)];
    this.via = answer ? via.reverse() : via;
    this.life = new Life(this.parties, accepted);
    this.#start = when?.time;
  }

  sideOf({ src }: Frame): Side {
    return `${src}` === this.parties[0].call ? 0 : 1;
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
   * Takes a frame that is no copy.
   *
   * @param late Whether it is out of order, so that only its data counts.
   */
  add(sighting: Sighting, side: Side, late: boolean): { rung: Rung; placing?: Placing } {
    const { frame, when } = sighting;
    const at = when && this.#start !== undefined ? when.time - this.#start : undefined;
    const rung = this.rungs.add(frame, side, at);
    this.parties[side].heard = true;
    let placing: Placing | undefined;
    if (frame.nr === undefined) {
      if (!late || this.life.last === undefined) this.#unnumbered(sighting, side);
    } else {
      if (!late && this.life.carried(sighting, side)) {
        this.#double(side, "revivals", "after its DM");
      }
      this.#learnModulo(frame);
      if (frame.ns !== undefined) placing = this.#data(sighting, side, frame.ns, late);
      if (!late) this.#status(sighting, side, frame.nr);
    }
    this.life.last = when?.time;
    return { rung, placing };
  }

  summary(now: number | undefined): ConnectionSummary {
    const { id, port, parties, life: { partial, version, endedBy, last } } = this;
    const start = this.#start;
    const duration = last !== undefined && start !== undefined
      ? Math.round(Math.abs(last - start))
      : undefined;
    const roundTrip = median(parties.flatMap(({ roundTrips }) => roundTrips.samples));
    return {
      id,
      port,
      caller: parties[0].call,
      called: parties[1].call,
      via: [...this.via],
      partial,
      ax25: version,
      start: isoTime(start),
      duration,
      fromCaller: trafficOf(parties[0], duration),
      fromCalled: trafficOf(parties[1], duration),
      roundTrip: roundTrip && Math.round(roundTrip),
      state: this.life.stateAt(now),
      endedBy: endedBy === undefined ? undefined : parties[endedBy].call,
    };
  }

  #unnumbered(sighting: Sighting, side: Side): void {
    const { frame: { type, cr, pf }, when } = sighting;
    const { life } = this;
    const [sender, other] = [this.parties[side], this.parties[otherSide(side)]];
    if (type === "XID") {
      if (cr === "command") sender.offers.ask(when, true, undefined);
      else this.#answer(other.offers, sighting, side);
    } else if (type === "SABM" || type === "SABME" || type === "DISC") {
      const { ignored } = life;
      if (type === "DISC") life.disconnected(side);
      else life.called(type, when);
      this.#ask(sender.requests, sighting, side, true);
      if (life.ignored > ignored) this.#note("called again", "ua-unheard");
      if (life.state === "calling") this.#note(undefined, "no-answer");
    } else if (type === "FRMR" && other.offers.unanswered > 0 && other.requests.unanswered === 0) {
      // It turns down only the XID.
      other.offers.answer(when);
    } else {
      const { answeredLate } = life;
      const polled = type === "DM" && other.polls.unanswered > 0 && other.requests.unanswered === 0;
      const asked = (pf || type !== "DM") &&
        this.#answer(polled ? other.polls : other.requests, sighting, side);
      if (life.answered(sighting, side, asked)) this.#double(side, "contradictions", "contradicts");
      if (life.acceptances > 1 && !life.confirmed && !other.heard) {
        this.#note("answers again", "ua-unheard");
      }
      if (life.answeredLate !== answeredLate) this.#note("second answer", "early-polls");
      if (life.calls.SABME > 0 && !life.confirmed) this.#note(undefined, "refuses-v2.2");
    }
  }

  /** In bytes, the length of an RR proves its modulus. In a log, only high numbers tell. */
  #learnModulo({ type, modulo, raw }: Frame): void {
    const { life } = this;
    if (modulo === 128) life.version = "2.2";
    else if (type === "RR" && raw && life.version === "2.2") life.version = "2.0";
    this.#modulo = life.version === "2.2" ? 128 : 8;
    for (const { flow } of this.parties) flow.setModulo(this.#modulo);
  }

  #data(sighting: Sighting, side: Side, ns: number, late: boolean): Placing {
    const placing = this.parties[side].flow.sent(sighting, ns, late);
    this.stalls.progress();
    this.parties[side].sentData = true;
    if (placing.kind === "conflict") this.#double(side, "conflicts", "other data");
    else if (placing.kind !== "new") {
      this.#note("resend", "long-frames-lost");
      this.#note(undefined, "heavy-loss");
    }
    return placing;
  }

  #status(sighting: Sighting, side: Side, nr: number): void {
    const { frame: { type, cr, pf, info }, when, own } = sighting;
    const asker = otherSide(side);
    const [sender, other] = [this.parties[side], this.parties[asker]];
    const final = pf && type !== "I" && cr !== "command";
    const { acked } = other.flow;
    const trip = type !== "SREJ" || pf ? other.flow.acknowledged(nr, when) : undefined;
    if (other.flow.acked > acked) {
      this.stalls.progress();
      if (!this.life.over) other.requests.settle();
    }
    if (trip !== undefined && !own && !final) other.roundTrips.add(trip);

    if (type === "SREJ") other.flow.want([nr, ...decodeSrejList(info, this.#modulo)]);
    else if (type === "REJ" || final && type === "RR") other.flow.want([nr]);
    if (type !== "I") sender.busy = type === "RNR";

    if (final) {
      if (other.polls.unanswered > 0) this.stalls.answered(asker);
      if (other.polls.unanswered > 0 && other.pollWasBare) other.losses.add(0, false);
      // Dire Wolf sets F in an SREJ that nobody asked for, and news shows a poll that we missed.
      const telling = type !== "SREJ" && other.flow.acked === acked;
      if (telling || other.polls.unanswered > 0) this.#answer(other.polls, sighting, side);
      else other.polls.answer(when);
    } else if (pf) {
      if (sender.polls.unanswered > 0 && sender.pollWasBare) sender.losses.add(0, true);
      sender.pollWasBare = type !== "I";
      this.#ask(sender.polls, sighting, side, !sender.sentData);
      sender.sentData = false;
      if (type !== "I" && this.stalls.polled(side, this.parties, when)) {
        this.#note("stall", "stall");
      }
    }
  }

  #ask(questions: Questions, { when }: Sighting, side: Side, bare: boolean): void {
    const early = questions.ask(when, bare, this.parties[side].roundTrips.fastest);
    if (early) this.#note("too early", "early-polls");
  }

  /** Tells whether the question was heard. */
  #answer(questions: Questions, { when, own }: Sighting, side: Side): boolean {
    const answer = questions.answer(when);
    const trip = answer === "first" && !own ? questions.roundTrip(when) : undefined;
    const asker = this.parties[otherSide(side)];
    if (trip !== undefined) asker.roundTrips.add(trip);
    if (answer === "first" && questions !== asker.polls) asker.losses.add(0, false);
    if (answer === "repeat") this.#note("second answer", "early-polls");
    if (answer === "extra") {
      this.#double(side, questions === asker.offers ? "offers" : "answers", "unasked");
    }
    return answer === "first" || answer === "repeat";
  }

  #double(side: Side, sign: keyof Party["doubles"], note: string): void {
    this.parties[side].doubles[sign]++;
    this.#note(note, "two-stacks");
  }

  /** Remarks on the latest frame. */
  #note(note: string | undefined, kind: FindingKind): void {
    const example = this.rungs.latest(EXAMPLE_LENGTH);
    if (note) example[example.length - 1].note = note;
    this.examples.set(kind, example);
  }
}

function trafficOf({ flow }: Party, duration: number | undefined): Traffic {
  const { bytes, frames, resends, top } = flow;
  const goodput = duration ? Math.round(8000 * bytes / duration) : undefined;
  return { bytes, frames, resends, missed: top - frames, goodput };
}
