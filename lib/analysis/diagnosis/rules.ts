import { counted, percent, roughDuration } from "../../base/format.ts";
import { suggestedPaclen } from "./loss_stats.ts";
import { type Endpoint, median } from "./endpoint.ts";
import { otherSide, type Side } from "./observed_frame.ts";
import type { Finding, FindingKind } from "./views.ts";
import type { TrackedLink } from "./tracked_link.ts";

type Wording = Pick<Finding, "title" | "evidence" | "advice" | "setting">;

/** Checks one end of a link for one kind of fault, and describes it if it is there. */
type Rule = (link: TrackedLink, own: Endpoint, peer: Endpoint, side: Side) => Wording | undefined;

// The thresholds are set so that a link with 10% random loss gives no finding.
const MIN_UNANSWERED_CALLS = 6;
const MIN_IGNORED_UAS = 4;
const QUEUED_CALL_GAP_MS = 2500;
const MIN_UNANSWERED_SABMES = 3;
const MIN_EARLY_POLLS = 5;
const MIN_EARLY_POLL_SHARE = 0.3;
const MIN_LOST_FRAMES = 20;
const HEAVY_LOSS_RATE = 0.42;
const MIN_TWO_STACKS_SCORE = 3;
const MIN_DOUBLE_ANSWER_SHARE = 0.7;

const noAnswer: Rule = ({ lifecycle, via }, own, peer, side) => {
  const calls = lifecycle.calls.SABM + lifecycle.calls.SABME;
  if (side !== 0 || peer.heard || lifecycle.confirmed || calls < MIN_UNANSWERED_CALLS) {
    return undefined;
  }
  const path = via.length > 0 ? ` through ${via.join(",")}` : "";
  return {
    title: `${own.call} gets no answer from ${peer.call}`,
    evidence: `${own.call} called ${calls} times${path}, and no answer was heard.`,
    advice: `Check the callsign, its SSID and the path. If ${peer.call} is on the air and in ` +
      `range, raise txdelay at ${own.call} and check its audio level.`,
    setting: "txdelay",
  };
};

const uaUnheard: Rule = ({ lifecycle, via, delivered }, own, peer, side) => {
  const ignored = own.heard ? lifecycle.ignored : lifecycle.acceptances - 1;
  if (side !== 0 || ignored < MIN_IGNORED_UAS + via.length) return undefined;
  // Calls that queue up in a TNC are still sent when the UA has been heard.
  const queuedUp = own.requests.needless > 0 ||
    (lifecycle.callingTime ?? NaN) / ignored < QUEUED_CALL_GAP_MS;
  if (lifecycle.confirmed && queuedUp) return undefined;
  const sign = own.heard
    ? `${own.call} called again after ${ignored} of them`
    : `${own.call} is not heard here, but each UA answers another call`;
  const stuck = via.length > 0 && delivered.UA === 0;
  return {
    title: `${own.call} ${
      lifecycle.confirmed ? "hardly hears" : "does not hear"
    } ${peer.call}'s answer`,
    evidence: `${peer.call} accepted the call with UA ${lifecycle.acceptances} times. ${sign}.` +
      (stuck ? ` ${via[0]} was not heard to repeat any UA.` : ""),
    advice: `Raise txdelay at ${peer.call}, since the UA may be over before ` +
      `${stuck ? "the digipeater" : own.call} is receiving again. If that fails, the path works ` +
      `one way only: check squelch and audio level at ${stuck ? "the digipeater" : own.call}.`,
    setting: "txdelay",
  };
};

const earlyPolls: Rule = ({ lifecycle }, own, peer, side) => {
  if (side === 0 && lifecycle.answeredLate && lifecycle.state === "reset") {
    return {
      title: `${own.call} calls again before an answer can arrive`,
      evidence: `${own.call} had queued a second call when the first UA came. ${peer.call} ` +
        `answered that too, when data was flowing already, and the link was then reset.`,
      advice: `Raise t1 (FRACK) at ${own.call}, to 3s or more.`,
      setting: "t1",
    };
  }
  const needless = own.polls.needless + own.requests.needless;
  if (own.polls.needlessRounds + own.requests.needlessRounds < 2) return undefined;
  if (needless < Math.max(MIN_EARLY_POLLS, MIN_EARLY_POLL_SHARE * own.rounds)) return undefined;
  const wait = Math.min(own.polls.shortestNeedlessWait, own.requests.shortestNeedlessWait);
  const trip = median(own.roundTrips.samples);
  const timing = wait === Infinity
    ? ""
    : ` It asked again after as little as ${roughDuration(wait)}` +
      (trip !== undefined && trip > wait ? `, and an answer takes ${roughDuration(trip)}.` : ".");
  const least = trip === undefined ? "" : ` to ${Math.max(3, Math.ceil(trip / 500))}s or more`;
  return {
    title: `${own.call} polls before an answer can arrive`,
    evidence: `In ${counted(own.rounds, "exchange")}, ${own.call} repeated a poll or a call ` +
      `${needless} times before ${peer.call} could answer.${timing}`,
    advice: `Raise t1 (FRACK) at ${own.call}${least}. If its timer runs while frames wait in the ` +
      `TNC, t1 must cover a whole burst too; in ax, set bitrate to the radio's speed.`,
    setting: "t1",
  };
};

const longFramesLost: Rule = (_link, own, peer) => {
  const bias = own.losses.bias();
  if (!bias) return undefined;
  const [long, short] = [bias.long, bias.short].map(({ lost, sent }) =>
    `${lost} of ${sent} (${percent(lost / sent)})`
  );
  return {
    title: `${own.call}'s long frames are lost while short ones pass`,
    evidence: `Of frames with over ${bias.limit} bytes of data, ${peer.call} missed ${long}. ` +
      `Of shorter frames and polls, ${short} failed.`,
    advice: `Lower paclen at ${own.call} to ${bias.paclen}. The usual causes are a weak signal, ` +
      `noise, or a wrong audio level.`,
    setting: "paclen",
  };
};

const heavyLoss: Rule = (_link, own, peer) => {
  const { lost, sent, bytes } = own.losses.data;
  if (lost < Math.max(MIN_LOST_FRAMES, HEAVY_LOSS_RATE * sent) || own.losses.bias()) {
    return undefined;
  }
  const paclen = suggestedPaclen(own.losses.data);
  const long = bytes / sent > paclen;
  return {
    title: `${peer.call} misses much of what ${own.call} sends`,
    evidence: `${peer.call} missed ${lost} of ${sent} I frames (${percent(lost / sent)}), ` +
      `which had ${counted(bytes / sent, "byte")} of data on average.`,
    advice:
      (long ? `Lower paclen at ${own.call} to ${paclen}. ` : `Raise txdelay at ${own.call}. `) +
      `If that fails, check the signal and the audio levels, and look for a station that ` +
      `${peer.call} hears and ${own.call} does not.`,
    setting: long ? "paclen" : "txdelay",
  };
};

const stall: Rule = ({ stalls: { worst } }, { call }, peer, side) => {
  if (worst?.side !== side) return undefined;
  const { cause, polls, answers, outstanding, duration } = worst;
  const [reason, advice, setting] = {
    busy: [
      `${peer.call} says with RNR that it is busy`,
      `Set idle at ${call}, to close such a link. The cure is at ${peer.call}, whose program ` +
      `has stopped reading, or passes the data on to a slower link.`,
      "idle",
    ],
    unacknowledged: [
      `${call} has ${counted(outstanding, "frame")} unacknowledged, and no resend is heard`,
      `Lower paclen at ${call}, in case its resends are too long to get through. If it sends ` +
      `none, it does not hear the answers: raise txdelay at ${peer.call}.`,
      "paclen",
    ],
    due: [
      `${call} polls as if it had data under way, but none is heard`,
      `Lower paclen at ${call}, in case it has data that is too long to get through. If it does ` +
      `not hear the answers, raise txdelay at ${peer.call}; if the link is idle, raise t3.`,
      "paclen",
    ],
  }[cause];
  return {
    title: `${call} and ${peer.call} only poll, and no data moves`,
    evidence: `${polls} polls and ${counted(answers, "answer")} passed without progress` +
      `${duration === undefined ? "" : ` in ${roughDuration(duration)}`}. ${reason}.`,
    advice,
    setting,
  };
};

const twoStacks: Rule = (_link, { call, twoStacksSigns }, peer) => {
  const { contradictions, conflicts, revivals } = twoStacksSigns;
  // A second response is weak evidence, since we may have missed a repeat of the command.
  const answers = twoStacksSigns.answers + twoStacksSigns.xids;
  const strong = 2 * (contradictions + Math.min(1, conflicts) + Math.min(1, twoStacksSigns.xids)) +
    3 * revivals;
  const weak = strong > 0 || answers >= MIN_DOUBLE_ANSWER_SHARE * peer.rounds
    ? twoStacksSigns.answers
    : 0;
  if (strong + weak < MIN_TWO_STACKS_SCORE) return undefined;
  const evidence = [
    contradictions > 0 && "both accepted and refused one call",
    answers > 0 && `answered ${counted(answers, "command")} twice`,
    conflicts > 0 && "sent different data under one sequence number",
    revivals > 0 && "went on with the link after denying it with DM",
  ].filter(Boolean);
  return {
    title: `Two stacks answer for ${call}`,
    evidence: `${call} ${evidence.join(", and ")}.`,
    advice: `Give each program its own call or SSID. Look for two programs on one modem, or for ` +
      `a TNC or software modem that answers for ${call} itself.`,
    setting: "call",
  };
};

const refusesV22: Rule = ({ lifecycle, delivered }, own, peer, side) => {
  const { calls, sabmeRefusal, state } = lifecycle;
  if (side !== 1 || calls.SABME === 0) return undefined;
  const fellBack = calls.SABM > 0 && lifecycle.acceptances > 0;
  const silent = fellBack && calls.SABM === 1 && peer.requests.rounds <= 2 &&
    lifecycle.ignored === 0 && Math.min(calls.SABME, delivered.SABME) >= MIN_UNANSWERED_SABMES;
  const gaveUp = calls.SABM === 0 && state === "refused";
  if (sabmeRefusal ? !fellBack && !gaveUp : !silent) return undefined;
  const reply = sabmeRefusal
    ? `answered SABME with ${sabmeRefusal}`
    : `left ${calls.SABME} SABMEs unanswered`;
  const sure = sabmeRefusal === "FRMR" || sabmeRefusal === "DM" && fellBack;
  return {
    title: `${own.call} ${sure ? "refuses" : "seems to refuse"} AX.25 v2.2`,
    evidence: `${own.call} ${reply}, and ` +
      (fellBack ? "then accepted SABM." : `${peer.call} did not try SABM.`),
    advice: fellBack
      ? `Set ax25=2.0 at ${peer.call} (V20 ${own.call} in Dire Wolf), to save the failed try. ` +
        `The link works, without the larger window of v2.2.`
      : `Set ax25=2.0 or ax25=auto at ${peer.call}, and call again.`,
    setting: "ax25",
  };
};

/** The gravest first. */
export const RULES: ReadonlyMap<FindingKind, Rule> = new Map([
  ["two-stacks", twoStacks],
  ["ua-unheard", uaUnheard],
  ["no-answer", noAnswer],
  ["stall", stall],
  ["long-frames-lost", longFramesLost],
  ["heavy-loss", heavyLoss],
  ["early-polls", earlyPolls],
  ["refuses-v2.2", refusesV22],
]);

/** What is wrong with a link so far. A finding that rests on a ratio may disappear later. */
export function findingsOf(link: TrackedLink, now: number | undefined): Finding[] {
  const findings: Finding[] = [];
  for (const [kind, example] of link.examples) {
    for (const side of [0, 1] as const) {
      const own = link.endpoints[side];
      const peer = link.endpoints[otherSide(side)];
      const wording = RULES.get(kind)?.(link, own, peer, side);
      if (!wording) continue;
      const who = { kind, port: link.port, station: own.call, peer: peer.call };
      const rungs = example.map((rung) => ({ ...rung }));
      findings.push({ ...who, ...wording, count: 1, connection: link.summary(now), rungs });
    }
  }
  return findings;
}
