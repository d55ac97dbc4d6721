const MINUTE = 60_000;
/** The most airtime that links can have waiting, since each stops at the end of its window. */
const MAX_LINK_BACKLOG = 10 * MINUTE;

interface Minute {
  readonly end: number;
  sent: number;
  heard: number;
}

/** What decides how transmit time is counted. */
export interface Transmitter {
  readonly txdelay: number;
  readonly duplex: boolean;
  /** How far back the count goes. */
  readonly span: number;
}

/**
 * For how long a port has transmitted, minute by minute. Times are in milliseconds.
 *
 * Airtime is an estimate, and is eight times too long on a 9600 bit/s port that is taken for 1200.
 * Two facts bound that error. Links wait for acknowledgements, so they cannot use more time than
 * passes. Nor can more be heard in a minute than fits into it.
 */
export class TransmitTime {
  transmitter: Transmitter;

  /** The oldest first. Only the last one still changes. */
  readonly #minutes: Minute[] = [];
  /** The sum of all but the last. */
  #earlier = 0;
  #keyedUntil = -Infinity;

  constructor(transmitter: Transmitter) {
    this.transmitter = transmitter;
  }

  sent(airtime: number, byLink: boolean, now: number): void {
    const start = Math.max(now, this.#keyedUntil);
    const time = airtime + (this.#keyedUntil > now ? 0 : this.transmitter.txdelay);
    this.#keyedUntil = Math.min(start + time, now + MAX_LINK_BACKLOG);
    this.#minuteAt(now).sent += byLink ? this.#keyedUntil - start : time;
  }

  heard(airtime: number, now: number): void {
    this.#minuteAt(now).heard += airtime;
  }

  /** The transmit time within the span. */
  used(now: number): number {
    const current = this.#minuteAt(now);
    return this.#earlier + this.#timeIn(current);
  }

  /** When {@link used} will be down to `level`, if nothing more is sent. */
  fallsTo(level: number, now: number): number {
    let [used, when] = [this.used(now), now];
    for (const minute of this.#minutes) {
      if (used <= level) break;
      used -= this.#timeIn(minute);
      when = minute.end + this.transmitter.span;
    }
    return when;
  }

  #minuteAt(now: number): Minute {
    const minutes = this.#minutes;
    const last = minutes.at(-1);
    if (last && now >= last.end) {
      Object.assign(last, { sent: this.#timeIn(last), heard: 0 });
      this.#earlier += last.sent;
    }
    if (!last || now >= last.end) minutes.push({ end: now + MINUTE, sent: 0, heard: 0 });
    while (minutes[0].end + this.transmitter.span <= now) {
      this.#earlier -= minutes[0].sent;
      minutes.shift();
    }
    return minutes[minutes.length - 1];
  }

  #timeIn({ sent, heard }: Minute): number {
    // What was sent may still be queued, so only as much of it as was heard counts as evidence.
    const occupied = heard + (this.transmitter.duplex ? 0 : Math.min(sent, heard));
    return sent * Math.min(1, MINUTE / occupied);
  }
}
