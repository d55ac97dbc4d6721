import { Flow } from "./flow.ts";
import { Losses } from "./losses.ts";
import { Questions } from "./questions.ts";
import { RoundTrips } from "./round_trips.ts";

/** What is known of one end of a connection. */
export class Party {
  /** Whether any frame of its own has been seen. */
  heard = false;
  /** Whether its latest S frame was RNR. */
  busy = false;
  /** Whether its latest poll was without data. */
  pollWasBare = false;
  /** Whether it has sent data since that poll. */
  sentData = false;

  readonly losses: Losses = new Losses();
  readonly flow: Flow = new Flow((length, lost) => this.losses.add(length, lost));
  /** What it asks of the other end: by SABM, SABME or DISC, by XID, and by the P bit. */
  readonly requests: Questions = new Questions();
  readonly offers: Questions = new Questions();
  readonly polls: Questions = new Questions();
  /** How long it waits for answers. */
  readonly roundTrips: RoundTrips = new RoundTrips();

  /** The signs that two programs use its address. */
  readonly doubles = { answers: 0, offers: 0, contradictions: 0, conflicts: 0, revivals: 0 };

  constructor(readonly call: string) {}

  /** How many of its questions were answered, not counting repeats. */
  get rounds(): number {
    return this.requests.rounds + this.offers.rounds + this.polls.rounds;
  }
}
