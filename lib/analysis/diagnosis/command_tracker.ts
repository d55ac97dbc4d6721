import { elapsed, type FrameTime } from "./observed_frame.ts";

/** At most this many unanswered commands are remembered, to explain late responses. */
const MAX_UNANSWERED = 16;
/** After this many unanswered commands, a station may send each twice on purpose, as ax does. */
const DOUBLING_AFTER = 3;

/**
 * How a response relates to the commands before it.
 *
 * - `first`: the first since the latest command.
 * - `repeat`: it answers a repeat of the command, which was therefore needless.
 * - `extra`: every command has had its response already.
 * - `unheard`: it answers a command that we missed.
 */
export type Answer = "first" | "repeat" | "extra" | "unheard";

/** Matches one kind of a station's commands, such as its polls, with the responses. */
export class CommandTracker {
  /** A round is a command with its repeats, and their answers. This counts the answered ones. */
  rounds = 0;
  /** How many repeats went out before the answer could come. */
  needless = 0;
  /** The shortest wait before such a repeat. */
  shortestNeedlessWait = Infinity;
  /** In how many rounds that happened. */
  needlessRounds = 0;

  #asked = 0;
  #repeats = 0;
  #answered = 0;
  #owed = 0;
  #needlessInRound = 0;
  #shortestWait = Infinity;
  #askedAt: FrameTime | undefined;
  /** When the latest response ends on the air. One of our own may still be queued. */
  #responseEnd = -Infinity;

  /** How many commands in a row have had no answer. */
  get unanswered(): number {
    return this.#answered > 0 ? 0 : this.#asked;
  }

  /**
   * @param bare Whether no data has gone with it, or since the command before.
   * @param fastest The shortest round trip so far.
   * @returns Whether it is a repeat that left no time for an answer.
   */
  ask(when: FrameTime | undefined, bare: boolean, fastest: number | undefined): boolean {
    const crossed = bare && when !== undefined && when.time < this.#responseEnd;
    if (this.#answered > 0 && !crossed) {
      this.#asked = this.#repeats = 0;
      this.#answered = this.#needlessInRound = 0;
      this.#shortestWait = Infinity;
    }
    const wait = this.#asked > 0 && bare ? elapsed(this.#askedAt, when) ?? Infinity : undefined;
    this.#asked++;
    this.#owed = Math.min(MAX_UNANSWERED, this.#owed + 1);
    this.#askedAt = when;
    if (wait === undefined) return false;
    this.#repeats++;
    this.#shortestWait = Math.min(this.#shortestWait, wait);
    const mayBeDoubled = this.#asked > DOUBLING_AFTER;
    const early = crossed || fastest !== undefined && wait < fastest && !mayBeDoubled;
    if (early) this.#countNeedless();
    return early;
  }

  /** Notes that no more responses to the commands so far are to be expected. */
  settle(): void {
    if (this.#asked === 0) return;
    this.#answered = 1 + Math.max(0, this.#answered - this.#asked);
    this.#asked = 1;
    this.#repeats = 0;
    this.#owed = 0;
  }

  answer(when: FrameTime | undefined): Answer {
    this.#responseEnd = when && when.end > when.time ? when.end : -Infinity;
    const owed = this.#owed;
    this.#owed = Math.max(0, owed - 1);
    if (this.#asked === 0) return "unheard";
    if (++this.#answered === 1) {
      this.rounds++;
      return "first";
    }
    if (this.#answered > this.#repeats + 1) {
      return owed === 0 && this.#answered === this.#asked + 1 ? "extra" : "unheard";
    }
    if (this.#answered === 2 && this.#asked > DOUBLING_AFTER) return "unheard";
    if (this.#needlessInRound < this.#answered - 1) this.#countNeedless();
    return "repeat";
  }

  /** The time from the command to its first response, unless a repeat makes that ambiguous. */
  roundTrip(when: FrameTime | undefined): number | undefined {
    return this.#asked === 1 ? elapsed(this.#askedAt, when) : undefined;
  }

  #countNeedless(): void {
    this.needless++;
    if (this.#needlessInRound++ === 0) this.needlessRounds++;
    this.shortestNeedlessWait = Math.min(this.shortestNeedlessWait, this.#shortestWait);
  }
}
