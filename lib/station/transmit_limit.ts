import { Alarm } from "../base/alarm.ts";
import type { Clock } from "../base/clock.ts";
import { formatDuration } from "../base/duration.ts";
import type { PortSettings } from "../ports/settings.ts";
import type { AirQueue } from "../ax25/link/air_queue.ts";
import { TransmitTime } from "./transmit_time.ts";

/** The `txlimit` that means no limit. */
const UNLIMITED = 100;
/** A pause lasts until this share of the limit is free, so that the port does not flap. */
const HEADROOM = 0.05;
const MINUTE = 60_000;

/** Pauses a port that has used its share of transmit time, and lets it go on when there is room. */
export class TransmitLimit {
  /** Why the port may not send. It is set only during a pause. */
  pause: string | undefined;

  readonly #air: AirQueue;
  readonly #clock: Clock;
  readonly #log: (message: string) => void;
  readonly #alarm: Alarm;
  #settings: Pick<PortSettings, "txlimit" | "txspan"> = { txlimit: UNLIMITED, txspan: 0 };
  /** Nothing is counted on a port with no limit. */
  #time: TransmitTime | undefined;
  #resumesAt = Infinity;

  constructor(air: AirQueue, clock: Clock, log: (message: string) => void) {
    this.#air = air;
    this.#clock = clock;
    this.#log = log;
    this.#alarm = new Alarm(clock, () => this.#resumeIfDue());
  }

  /** The time already counted is kept, so that a reload alone ends no pause. */
  configure(settings: PortSettings): void {
    const { txlimit, txspan, duplex = false } = settings;
    const changed = txlimit !== this.#settings.txlimit || txspan !== this.#settings.txspan;
    const transmitter = { txdelay: this.#air.txdelay, duplex, span: txspan };
    this.#settings = settings;
    this.#time = txlimit === UNLIMITED ? undefined : this.#time ?? new TransmitTime(transmitter);
    if (this.#time) this.#time.transmitter = transmitter;
    if (changed && !this.#pauseIfUsedUp()) this.#resume();
  }

  /** Counts a frame of `length` bytes. The frame that reaches the limit is the last to leave. */
  sent(length: number, byLink: boolean): void {
    this.#time?.sent(this.#air.airtime(length), byLink, this.#clock.now());
    if (this.pause === undefined) this.#pauseIfUsedUp();
  }

  heard(length: number): void {
    this.#time?.heard(this.#air.airtime(length), this.#clock.now());
  }

  stop(): void {
    this.#time = undefined;
    this.#alarm.set(Infinity);
  }

  #pauseIfUsedUp(): boolean {
    const { txlimit, txspan } = this.#settings;
    const [limit, now] = [txspan * txlimit / 100, this.#clock.now()];
    if (!this.#time || this.#time.used(now) < limit) return false;
    this.#resumesAt = this.#time.fallsTo(limit * (1 - HEADROOM), now);
    this.#alarm.set(this.#resumesAt);
    // The text stays the same throughout a pause, so that those who log it can spot a repeat.
    const end = new Date(this.#clock.wallTime() + this.#resumesAt - now + MINUTE).toISOString();
    this.pause = `it has reached its txlimit, ${txlimit}% of ${formatDuration(txspan)}, ` +
      `and is silent until ${end.slice(0, 10)} ${end.slice(11, 16)} UTC`;
    this.#log(`stopped transmitting: ${this.pause}`);
    return true;
  }

  #resumeIfDue(): void {
    if (this.#clock.now() >= this.#resumesAt) this.#resume();
    else this.#alarm.set(this.#resumesAt);
  }

  #resume(): void {
    if (this.pause === undefined) return;
    this.pause = undefined;
    this.#alarm.set(Infinity);
    this.#log("transmitting again, within its txlimit");
  }
}
