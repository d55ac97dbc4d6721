import { SequenceTracker } from "./sequence_tracker.ts";
import { LossStats } from "./loss_stats.ts";
import { CommandTracker } from "./command_tracker.ts";

/** What is known of one end of a connection. */
export class Endpoint {
  /** Whether any frame of its own has been seen. */
  heard = false;
  /** Whether its latest S frame was RNR. */
  busy = false;
  /** Whether its latest poll was without data. */
  pollHadNoData = false;
  /** Whether it has sent data since that poll. */
  sentData = false;

  readonly losses: LossStats = new LossStats();
  readonly flow: SequenceTracker = new SequenceTracker((length, lost) =>
    this.losses.add(length, lost)
  );
  /** Its SABMs, SABMEs and DISCs. */
  readonly requests: CommandTracker = new CommandTracker();
  /** Its XID commands. */
  readonly xids: CommandTracker = new CommandTracker();
  /** Its I and S frames with the P bit. */
  readonly polls: CommandTracker = new CommandTracker();
  /** How long it waits for answers. */
  readonly roundTrips: RoundTrips = new RoundTrips();

  /** The signs that two programs use its address. */
  readonly twoStacksSigns = { answers: 0, xids: 0, contradictions: 0, conflicts: 0, revivals: 0 };

  constructor(readonly call: string) {}

  /** How many of its commands were answered, not counting repeats. */
  get rounds(): number {
    return this.requests.rounds + this.xids.rounds + this.polls.rounds;
  }
}

const MAX_SAMPLES = 31;

/** The latest measurements of how long an answer takes. */
class RoundTrips {
  fastest: number | undefined;
  readonly #samples: number[] = [];
  #count = 0;

  add(sample: number): void {
    this.#samples[this.#count++ % MAX_SAMPLES] = sample;
    this.fastest = Math.min(sample, this.fastest ?? sample);
  }

  get samples(): readonly number[] {
    return this.#samples;
  }
}

export function median(samples: readonly number[]): number | undefined {
  return samples.toSorted((a, b) => a - b).at(samples.length >> 1);
}
