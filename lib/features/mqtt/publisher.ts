import type { Clock } from "../../base/clock.ts";
import { Condition } from "../../base/condition.ts";
import { messageOf } from "../../base/errors.ts";
import { sleep, within } from "../../base/wait.ts";
import { BackOff } from "../../net/back_off.ts";
import { formatAddress } from "../../net/listening/settings.ts";
import type { Broker } from "../../ports/mqtt/broker.ts";
import { type Message, Session } from "../../ports/mqtt/session.ts";
import { throttledLog } from "../../base/throttled_log.ts";
import { Outbox } from "./outbox.ts";

const [FIRST_RETRY, LONGEST_RETRY] = [1000, 30_000];
/** How many messages may be on their way. Brokers commonly allow 20, or 10. */
const WINDOW = 10;
/** How long closing waits for the broker to confirm what is left. */
const FLUSH_TIME = 3000;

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
    await within(clock, FLUSH_TIME, this.#progress.until(isDone), () => {});
    const session = this.#session;
    this.#closed.abort();
    if (session) {
      await within(clock, FLUSH_TIME, session.publish(offline, 1).catch(() => {}), () => {});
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
    for (const backOff = new BackOff(FIRST_RETRY, LONGEST_RETRY); !signal.aborted;) {
      const since = clock.now();
      const problem = await this.#connection(name).catch(messageOf);
      if (signal.aborted) return;
      if (this.#session) backOff.lasted(clock.now() - since);
      if (this.#session) log(`lost ${name}: ${problem} (reconnecting)`);
      else if (problem !== this.#lastProblem) log(`cannot reach ${name}: ${problem} (trying on)`);
      [this.#session, this.#lastProblem] = [undefined, problem];
      this.#progress.changed();
      await sleep(clock, backOff.next(), signal).catch(() => {});
    }
  }

  /** Runs one connection, and gives the reason for its end. */
  async #connection(name: string): Promise<string> {
    const { clock, clientId, online, offline: will, subscription, received, log } = this.#options;
    const { signal } = this.#closed;
    const session = await Session.open(this.#broker, { clock, signal, clientId, will, received });
    const ended = new Promise((resolve) => session.ended.addEventListener("abort", resolve));
    const giveUp = (): void => void (this.#session !== session && session.close());
    signal.addEventListener("abort", giveUp);
    try {
      if (subscription !== undefined) await session.subscribe(subscription, 0);
      if (!await session.publish(online, 1)) this.#refused(online);
      signal.throwIfAborted();
      [this.#session, this.#unconfirmed] = [session, 0];
      this.#outbox.rewind();
      this.#pump();
      log(`connected to ${name}`);
      await ended;
      return messageOf(session.ended.reason);
    } finally {
      signal.removeEventListener("abort", giveUp);
      await session.close();
    }
  }

  #pump(): void {
    const [session, outbox] = [this.#session, this.#outbox];
    if (!session || session.ended.aborted || this.#closed.signal.aborted) return;
    const window = Math.min(WINDOW, session.window);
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
