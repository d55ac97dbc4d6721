// One seeded transfer over a bad channel, and the verdict on it.
import type { PortSettingsOptions } from "@ax25/ax";
import { seededRandom } from "../../../../lib/base/random.ts";
import { payload } from "../../../support/payload.ts";
import { LinkEnd } from "./link_end.ts";
import { addDigipeater, internetPath, RadioChannel, Timeline } from "./media.ts";

/**
 * - `radio`: loss, duplicates and swapped frames, directly or through digipeaters.
 * - `wrong-rate`: `bitrate` is four times too high or too low, at one end or both.
 * - `hidden`: each station of the path hears only its neighbours.
 * - `internet`: delays from 1 ms to 10 s, with datagrams late by as much as the manual allows.
 */
export const FAMILIES = ["radio", "wrong-rate", "hidden", "internet"] as const;
export type Family = typeof FAMILIES[number];

/** Only the first three keep the promise: the data arrived, or a true reason was given. */
export type Verdict =
  | "delivered"
  | "lost"
  | "no answer"
  | "corrupt"
  | "falsely confirmed"
  | "falsely refused"
  | "cut short"
  | "hung";

export const HONEST: Verdict[] = ["delivered", "lost", "no answer"];

const TIME_LIMIT = 3 * 86_400_000;
const MAX_STEPS = 2_000_000;
const DATA = payload(200_000);
/** The default of the `reorder` setting. */
const REORDER = 100;

function plan(family: Family, pick: <T>(...choices: T[]) => T) {
  const isInternet = family === "internet";
  const digipeaters = isInternet ? 0 : family === "hidden" ? pick(1, 1, 2) : pick(0, 0, 1, 2);
  const delay = pick(1, 20, 300, 3000, 10_000);
  const isDisorderly = isInternet || family === "radio";
  return {
    versions: pick<PortSettingsOptions["ax25"][]>(
      ["2.0", "2.0"],
      ["auto", "auto"],
      ["auto", "auto"],
      ["auto", "2.0"],
      ["2.0", "auto"],
    ),
    windows: [0, 1].map(() => pick(undefined, undefined, undefined, undefined, 1, 7)),
    size: pick(300, 3000, 8000, 20_000),
    bothWays: pick(true, false),
    piece: pick(40, 256, 1e6),
    loss: isInternet
      ? pick(0, 0.01, 0.05, 0.2)
      : pick(0, 0.02, 0.1, 0.2, 0.3) / (digipeaters ? 2 : 1),
    duplication: isDisorderly ? pick(0, 0, 0.02, 0.3) : 0,
    reordering: isDisorderly ? pick(0, 0, 0.05, 0.3) : 0,
    digipeaters,
    bitrate: pick(300, 1200, 9600),
    rateErrors: family === "wrong-rate"
      ? pick([4, 4], [0.25, 0.25], [4, 1], [1, 4], [0.25, 1])
      : [1, 1],
    delay,
    lateBy: pick(0.1, 0.5, 0.9) * Math.max(delay, pick(0, REORDER)),
  };
}

export type Plan = ReturnType<typeof plan>;

export function transfer(
  family: Family,
  seed: number,
  changes: Partial<Plan> = {},
  trace?: (line: string) => void,
) {
  const random = seededRandom(seed * FAMILIES.length + FAMILIES.indexOf(family));
  const pick = <T>(...choices: T[]) => choices[Math.floor(random() * choices.length)];
  const chosen = { ...plan(family, pick), ...changes };
  const { size, piece, bitrate } = chosen;
  const time = new Timeline();
  const files = [DATA.subarray(0, size), DATA.subarray(DATA.length - (chosen.bothWays ? size : 0))];
  const ends = ["N0AAA", "N0BBB"].map((call, side) => {
    const port: PortSettingsOptions = family === "internet"
      ? { bitrate: 1e8, txdelay: "0", duplex: true, t1: "2s" }
      : { bitrate: bitrate * chosen.rateErrors[side] };
    const settings = { ...port, ax25: chosen.versions[side], window: chosen.windows[side] };
    const [toSend, toReceive] = [files[side], files[1 - side]];
    return new LinkEnd(time, random, { call, settings, toSend, toReceive, piece, trace });
  });
  const [caller, called] = ends;
  const via = ["N0DIG", "N1DIG"].slice(0, chosen.digipeaters);
  if (family === "internet") {
    caller.send = internetPath(time, random, chosen, called.hear);
    called.send = internetPath(time, random, chosen, caller.hear);
  } else {
    const channel = new RadioChannel(time, random, { ...chosen, hidden: family === "hidden" });
    caller.send = channel.addRadio(caller.hear);
    for (const call of via) addDigipeater(channel, call);
    called.send = channel.addRadio(called.hear);
  }

  caller.call("N0BBB", via);
  for (let step = 0; step < MAX_STEPS && time.now < TIME_LIMIT; step++) {
    const [callerAt, calledAt] = [caller.deadline, called.deadline];
    const at = Math.min(callerAt, calledAt);
    if (at === Infinity && time.nextAt === Infinity) break;
    if (time.nextAt <= Math.max(at, time.now)) {
      time.runNext();
    } else {
      time.now = Math.max(time.now, at);
      (callerAt <= calledAt ? caller : called).act();
    }
  }
  const overhead = (caller.sentBytes + called.sentBytes) / (files[0].length + files[1].length);
  return { verdict: judge(caller, called), plan: chosen, overhead, duration: time.now };
}

function judge(caller: LinkEnd, called: LinkEnd): Verdict {
  const [call] = caller.sessions;
  const sessions = [call, ...called.sessions];
  const arrived = Math.max(0, ...called.sessions.map(({ received }) => received));
  if (sessions.some(({ corrupt }) => corrupt)) return "corrupt";
  if (call.confirmed > arrived || called.sessions.some((each) => each.confirmed > call.received)) {
    return "falsely confirmed";
  }
  if (caller.isLinked || called.isLinked) return "hung";
  if (call.ended === "refused") return "falsely refused";
  if (!call.connected) return "no answer";
  const { toSend, toReceive } = caller.options;
  if (arrived === toSend.length && call.received === toReceive.length) return "delivered";
  return sessions.some(({ ended }) => ended === "remote") ? "cut short" : "lost";
}

/** Runs a range of seeds, and gives the seeds of each verdict. */
export function tally(family: Family, first: number, count: number) {
  const seeds = new Map<Verdict, number[]>();
  for (let seed = first; seed < first + count; seed++) {
    const { verdict } = transfer(family, seed);
    if (!seeds.has(verdict)) seeds.set(verdict, []);
    seeds.get(verdict)!.push(seed);
  }
  return seeds;
}
