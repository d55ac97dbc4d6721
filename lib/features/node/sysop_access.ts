import { sleep } from "../../base/wait.ts";
import { RateLimit } from "../common/rate_limit.ts";
import type { AppContext } from "../../station/station.ts";
import { isAnswer, newChallenge, sysopKey } from "./challenge.ts";
import { reply } from "./replies.ts";
import type { NodeContext } from "./context.ts";

const CHALLENGE_LIFETIME_MS = 5 * 60_000;
const WRONG_ANSWER_DELAY_MS = 5000;
const MAX_WRONG_ANSWERS = 3;
/** From all users together, since a guesser can take any callsign. */
const MAX_ANSWERS_PER_MINUTE = 6;

/** The keys are by app, so that a new password holds for the users that are on already. */
class SysopAccess {
  readonly keys = new Map<string, () => Uint8Array>();
  readonly answers = new RateLimit(MAX_ANSWERS_PER_MINUTE);
}

export function setPassword({ station, name }: AppContext, password: string | undefined): void {
  const { keys } = station.services.get(SysopAccess);
  const { call } = station;
  let key: Uint8Array | undefined;
  if (password === undefined || !call) keys.delete(name);
  else keys.set(name, () => key ??= sysopKey(password, call));
}

/** Gives a challenge, or takes the answer to it. Each challenge is good for one try. */
export async function sysop(
  answer: string | undefined,
  context: NodeContext,
): Promise<string | undefined> {
  const { station, station: { clock }, session, challenge } = context;
  const { keys, answers } = station.services.get(SysopAccess);
  const key = keys.get(context.name);
  context.challenge = undefined;
  if (session.sysop) return "Ok";
  if (session.connection.guest) return "Sorry, a guest cannot be the sysop.";
  if (!key) return "Sorry, this node has no password.";
  if (answer === undefined) {
    context.challenge = { text: newChallenge(), expires: clock.now() + CHALLENGE_LIFETIME_MS };
    return `Send SYSOP and the answer from: ax sysop ${station.call} ${context.challenge.text}`;
  }
  if (!challenge || clock.now() > challenge.expires) return "Sorry, ask first: send SYSOP alone.";
  if (!answers.take("", clock.now())) return "Sorry, too many tries. Wait a minute.";
  if (!isAnswer(answer, challenge.text, key())) return await refuse(context);
  session.sysop = true;
  context.log(`${session.connection.remote} on ${session.connection.port} is now the sysop`);
  return "Ok";
}

async function refuse(context: NodeContext): Promise<undefined> {
  const { station, session: { connection: caller }, signal } = context;
  context.log(`${caller.remote} on ${caller.port} gave a wrong answer to the sysop's challenge`);
  await sleep(station.clock, WRONG_ANSWER_DELAY_MS, signal).catch(() => {});
  await caller.writeLine(reply(station, "Sorry, that is wrong."));
  if (++context.wrongAnswers >= MAX_WRONG_ANSWERS) await caller.close();
}
