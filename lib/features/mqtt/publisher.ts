import type { Clock } from "../../base/clock.ts";
import { Condition } from "../../base/condition.ts";
import { messageOf } from "../../base/errors.ts";
import { abortable, within } from "../../base/wait.ts";
import { type BackOff, stayConnected } from "../../net/reconnect.ts";
import { formatAddress } from "../../net/listening/settings.ts";
import type { Broker } from "../../ports/mqtt/broker.ts";
import { type Message, Session } from "../../ports/mqtt/session.ts";
import { throttledLog } from "../../base/throttled_log.ts";
import { Outbox } from "./outbox.ts";

const BACK_OFF: BackOff = { first: 1000, longest: 30_000 };
/** How many messages may be on their way. Brokers commonly allow 20, or 10. */
const MAX_UNCONFIRMED = 10;
/** How long closing waits for the broker to confirm what is left. */
const FLUSH_TIMEOUT_MS = 3000;

interface PublisherOptions {
  readonly clock: Clock;
  readonly clientId: string;
  readonly buffer: number;
  /** What is published on each connection, and at its end by us or by the broker. */
  readonly online: Message;
  readonly offline: Message;
  /** The topic whose messages go to `received`, if there is one. */
  readonly subscription?: string;
  received(message: Message): void;
  log(message: string): void;
}

/** Stays connected to a broker until it is closed, and holds messages while it is not. */
export class Publisher {
  readonly #broker: Broker;
  readonly #options: PublisherOptions;
  readonly #outbox: Outbox;
  readonly #complain: (message: string) => void;
  readonly #closed = new AbortController();
  readonly #progress = new Condition();
  readonly #running: Promise<void>;
  #session: Session | undefined;
  #unconfirmed = 0;
  #lastProblem: string | undefined;

  constructor(broker: Broker, options: PublisherOptions) {
    this.#broker = broker;
    this.#options = options;
    this.#outbox = new Outbox(options.buffer);
    this.#complain = throttledLog(options.log, options.clock);
    this.#running = this.#run();
  }

  publish(message: Message): void {
    this.#outbox.add(message);
    if (this.#outbox.dropped > 0) this.#complain("the buffer is full, so the oldest are dropped");
    this.#pump();
  }

  async close(): Promise<void> {
    const { clock, offline, log } = this.#options;
    const isDone = (): boolean =>
      this.#outbox.length === 0 || !this.#session && !!this.#lastProblem;
    await within(clock, FLUSH_TIMEOUT_MS, this.#progress.until(isDone), () => {});
    const session = this.#session;
    this.#closed.abort();
    if (session) {
      await within(clock, FLUSH_TIMEOUT_MS, session.publish(offline, 1).catch(() => {}), () => {});
      await session.close();
    }
    await this.#running;
    const lost = this.#outbox.length + this.#outbox.dropped;
    if (lost > 0) log(`messages that were not published: ${lost}`);
  }

  async #run(): Promise<void> {
    const { clock, log } = this.#options;
    const { signal } = this.#closed;
    const name = formatAddress(this.#broker);
    await stayConnected({
      clock,
      signal,
      backOff: BACK_OFF,
      connect: () => this.#connect(),
      run: (session) => this.#runSession(session, name),
      failed: ({ error, wasConnected }): void => {
        const problem = messageOf(error);
        if (wasConnected) log(`lost ${name}: ${problem} (reconnecting)`);
        else if (problem !== this.#lastProblem) log(`cannot reach ${name}: ${problem} (trying on)`);
        this.#session = undefined;
        this.#lastProblem = problem;
        this.#progress.changed();
      },
    });
  }

  /** Connects, subscribes and announces that we are online. */
  async #connect(): Promise<Session> {
    const { clock, clientId, online, offline: will, subscription, received } = this.#options;
    const { signal } = this.#closed;
    const session = await Session.open(this.#broker, { clock, signal, clientId, will, received });
    const giveUp = (): void => void session.close();
    signal.addEventListener("abort", giveUp);
    try {
      if (subscription !== undefined) await session.subscribe(subscription, 0);
      if (!await session.publish(online, 1)) this.#refused(online);
      signal.throwIfAborted();
      this.#outbox.rewind();
      this.#unconfirmed = 0;
      return this.#session = session;
    } catch (error) {
      await session.close();
      throw error;
    } finally {
      signal.removeEventListener("abort", giveUp);
    }
  }

  /** Publishes until the session ends, and throws the reason. */
  #runSession(session: Session, name: string): Promise<never> {
    this.#pump();
    this.#options.log(`connected to ${name}`);
    return abortable(new Promise<never>(() => {}), session.ended);
  }

  #pump(): void {
    const [session, outbox] = [this.#session, this.#outbox];
    if (!session || session.ended.aborted || this.#closed.signal.aborted) return;
    const window = Math.min(MAX_UNCONFIRMED, session.window);
    for (let next; this.#unconfirmed < window && (next = outbox.take());) {
      const [number, message] = next;
      this.#unconfirmed++;
      session.publish(message, 1).then((taken) => {
        if (!taken) this.#refused(message);
        outbox.confirm(number);
        this.#unconfirmed--;
        this.#progress.changed();
        this.#pump();
      }, () => {/* It is sent again on the next connection. */});
    }
    const { dropped } = outbox;
    if (dropped === 0 || outbox.length > this.#unconfirmed) return;
    outbox.dropped = 0;
    this.#options.log(`caught up; messages dropped: ${dropped}`);
  }

  #refused({ topic }: Message): void {
    this.#complain(`the broker refuses messages to ${topic}; check its access list`);
  }
}
