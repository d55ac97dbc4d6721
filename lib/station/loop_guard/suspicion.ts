// How much each round of a conversation suggests a loop. The weights add up, and 1 calls for a test.
import type { RoundContent } from "./content.ts";

/** Rounds to a test, where the caller sends the app's own lines back. */
const REFLECTED_ROUNDS = 20;
/** Rounds to a test, where nothing is new. On a fast link they must also take `STALE_TIME_MS`. */
const STALE_ROUNDS = 200;
const STALE_TIME_MS = 5 * 60_000;
/** Rounds to a test on the fastest link, and for valid commands or numbered lines through echo. */
const MAX_ROUNDS = 10_000;
/** A round with something new outweighs this many without, and one after a pause that many. */
const NEW_CREDIT = 4;
const PAUSE_CREDIT = 2;

/** A caller that waits this long before it answers is taken for a person or a timer, not a loop. */
const PAUSE_MS = 750;
/** The airtime of a byte at 300 bit/s, which must not be taken for a pause. */
const BYTE_TIME_MS = 27;
/** An end that waits this long is not looping, even if it reflects. */
const LONG_PAUSE_MS = 10_000;

/** Some input, and all that the app wrote before the next. Times are in milliseconds. */
export interface Round extends RoundContent {
  readonly duration: number;
  /** From the caller's confirmation of all output to this input. */
  readonly callerDelay: number;
  /** From the input to the app's first write. */
  readonly appDelay: number;
  /** The size of the input's first frame. */
  readonly firstBytes: number;
  /** A command router understood every line. */
  readonly isValidCommand: boolean;
}

/** Above 0 for a round that looks like part of a loop, and below 0 for one that does not. */
export function suspicionOf(round: Round): number {
  const { isNew, callerDelay } = round;
  const weight = Math.min(
    1 / STALE_ROUNDS,
    Math.max(1 / MAX_ROUNDS, round.duration / STALE_TIME_MS),
  );
  const longestDelay = Math.max(callerDelay, round.appDelay);
  if (round.isReflected) {
    // A loop through a chat room waits for the airtime of its other half.
    if (longestDelay >= LONG_PAUSE_MS + round.bytes * BYTE_TIME_MS) return -PAUSE_CREDIT * weight;
    return isNew ? weight : 1 / REFLECTED_ROUNDS;
  }
  if (isNew) return -NEW_CREDIT * weight;
  if (longestDelay >= LONG_PAUSE_MS || callerDelay >= PAUSE_MS + round.firstBytes * BYTE_TIME_MS) {
    return -PAUSE_CREDIT * weight;
  }
  return round.isValidCommand || round.isEchoed && round.hasNewLine ? 1 / MAX_ROUNDS : weight;
}
