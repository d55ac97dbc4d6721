import { elapsed, type Moment } from "./sighting.ts";

/** How many unanswered questions may explain later answers. */
const MAX_OWED = 16;
/** After this many questions in vain, a station may send each twice on purpose, as ax does. */
const DOUBLING_AFTER = 3;

/**
 * What an answer was: the `first` since the latest question, one to a `repeat` that was therefore
 * needless, one `extra` to a question that has had its own, or one to a question that was `unheard`.
 */
export type Answer = "first" | "repeat" | "extra" | "unheard";

/** One kind of question that a station asks, such as polls, set against the answers to it. */
export class Questions {
  /** A round is a question with its repeats, and their answers. This counts the answered ones. */
  rounds = 0;
  /** How many repeats went out before the answer could come. */
  needless = 0;
  /** The shortest wait before such a repeat. */
  impatience = Infinity;
  /** In how many rounds that happened. */
  hastyRounds = 0;

  #asked = 0;
  #repeats = 0;
  #answered = 0;
  #owed = 0;
  #needlessInRound = 0;
  #shortestWait = Infinity;
  #askedAt: Moment | undefined;
  /** When the latest answer left the air, which for one of our own may be yet to come. */
  #answerLeft = -Infinity;

  /** How many questions in a row have had no answer. */
  get unanswered(): number {
    return this.#answered > 0 ? 0 : this.#asked;
  }

  /**
   * @param bare Whether no data has gone with it, or since the question before.
   * @param fastest The shortest round trip so far.
   * @returns Whether it is a repeat that left no time for an answer.
   */
  ask(when: Moment | undefined, bare: boolean, fastest: number | undefined): boolean {
    const crossed = bare && when !== undefined && when.time < this.#answerLeft;
    if (this.#answered > 0 && !crossed) {
      this.#asked =
        this.#repeats =
        this.#answered =
        this.#needlessInRound =
          0;
      this.#shortestWait = Infinity;
    }
    const wait = this.#asked > 0 && bare ? elapsed(this.#askedAt, when) ?? Infinity : undefined;
    this.#asked++;
    this.#owed = Math.min(MAX_OWED, this.#owed + 1);
    this.#askedAt = when;
    if (wait === undefined) return false;
    this.#repeats++;
    this.#shortestWait = Math.min(this.#shortestWait, wait);
    const mayBeDoubled = this.#asked > DOUBLING_AFTER;
    const early = crossed || fastest !== undefined && wait < fastest && !mayBeDoubled;
    if (early) this.#countNeedless();
    return early;
  }

  /** Notes that whatever was asked has had all the answers that it will get. */
  settle(): void {
    if (this.#asked === 0) return;
    this.#answered = 1 + Math.max(0, this.#answered - this.#asked);
    [this.#asked, this.#repeats, this.#owed] = [1, 0, 0];
  }

  answer(when: Moment | undefined): Answer {
    this.#answerLeft = when && when.left > when.time ? when.left : -Infinity;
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

  /** The time from the question to its first answer, unless a repeat leaves that in doubt. */
  roundTrip(when: Moment | undefined): number | undefined {
    return this.#asked === 1 ? elapsed(this.#askedAt, when) : undefined;
  }

  #countNeedless(): void {
    this.needless++;
    if (this.#needlessInRound++ === 0) this.hastyRounds++;
    this.impatience = Math.min(this.impatience, this.#shortestWait);
  }
}
