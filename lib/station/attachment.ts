import type { Clock } from "../base/clock.ts";
import { AxError, messageOf, UsageError } from "../base/errors.ts";
import { type ThrottledLog, throttledLog } from "../base/throttled_log.ts";
import { SerialQueue } from "../base/serial_queue.ts";
import { abortable, sleep, within } from "../base/wait.ts";
import type { Address } from "../ax25/frame/address.ts";
import { stayConnected } from "../net/reconnect.ts";
import type {
  DropCause,
  DropDetails,
  StationInterface,
  StationReception,
} from "../ports/common/interface.ts";
import type { StationEvent } from "./events.ts";

/** How many frames may wait for one interface. */
const MAX_QUEUE = 8192;
/** How often the user hears of one kind of trouble. */
const COMPLAINT_INTERVAL_MS = 600_000;
/** How long closing waits for the queue to empty. */
const FLUSH_TIMEOUT_MS = 10_000;

/** What an {@link Attachment} needs from the station. */
export interface AttachmentOwner {
  readonly clock: Clock;
  readonly call?: Address;
  heard(reception: StationReception): void;
  dropped?(cause: DropCause, channel: number | undefined): void;
  /** The interface is open again, and has forgotten its ports' settings. */
  reopened(): void;
  report(event: StationEvent): void;
}

/** An interface in use: queues what it is given, and opens it again when it fails. */
export class Attachment {
  readonly label: string;
  readonly iface: StationInterface;
  state: "up" | "down" | "closed" = "down";

  readonly #owner: AttachmentOwner;
  readonly #closing = new AbortController();
  /** Aborted, with the cause, when the interface fails. There is one for each opening. */
  #session = new AbortController();
  readonly #queue = new SerialQueue();
  #queued = 0;
  readonly #complain: ThrottledLog;
  #running: Promise<void> | undefined;

  constructor(label: string, iface: StationInterface, owner: AttachmentOwner) {
    this.label = label;
    this.iface = iface;
    this.#owner = owner;
    this.#complain = throttledLog((text) => this.#notice(text), owner.clock, COMPLAINT_INTERVAL_MS);
  }

  async open(signal?: AbortSignal): Promise<void> {
    const { clock, call } = this.#owner;
    const closing = this.#closing.signal;
    // The caller's signal cancels the opening only, so it is not passed to the interface.
    const giveUp = (): void => this.#closing.abort(signal?.reason);
    signal?.throwIfAborted();
    signal?.addEventListener("abort", giveUp);
    const notice = (text: string): void => this.#notice(text);
    const dropped = (cause: DropCause, { channel, message }: DropDetails = {}): void => {
      this.#owner.dropped?.(cause, channel);
      if (message) this.complain(cause, `dropping frames: ${message}`);
    };
    try {
      await this.iface.open?.({ clock, signal: closing, notice, dropped, call });
      closing.throwIfAborted();
    } catch (cause) {
      await this.#closeInterface().catch(() => {});
      closing.throwIfAborted();
      throw cause instanceof UsageError ? cause : this.#error("cannot open", cause);
    } finally {
      signal?.removeEventListener("abort", giveUp);
    }
    this.#session = new AbortController();
    this.state = "up";
  }

  /** Starts to receive, a moment later so that the caller can subscribe first. */
  start(): void {
    this.#running ??= this.#run().catch(() => {/* It only ever stops by being closed. */});
  }

  /** Tells the user of trouble that tends to repeat, unless that was done lately. */
  complain(kind: DropCause | "echo", text: string): void {
    this.#complain(text, kind);
  }

  get isFull(): boolean {
    return this.#queued >= MAX_QUEUE;
  }

  /** Queues an action on the interface. It never runs synchronously, so no sender is re-entered. */
  enqueue(action: (iface: StationInterface) => void | Promise<void>): Promise<void> {
    if (this.isFull) {
      return Promise.reject(new AxError(`${MAX_QUEUE} frames already wait for ${this.label}`));
    }
    const session = this.#session;
    this.#queued++;
    const done = this.#queue.run(async () => {
      if (this.state !== "up" || session.signal.aborted) throw new AxError(`${this.label} is down`);
      try {
        await abortable(Promise.resolve(action(this.iface)), session.signal);
      } catch (cause) {
        session.abort(cause);
        throw this.#error("cannot send on", cause);
      }
    });
    this.#queue.idle.then(() => this.#queued--);
    return done;
  }

  /** Lets the queue empty and closes the interface. It throws if sent frames may not have left. */
  async close(): Promise<void> {
    if (this.state === "closed") return;
    const flushed = await within(
      this.#owner.clock,
      FLUSH_TIMEOUT_MS,
      this.#queue.idle.then(() => true),
      () => false,
    );
    const wasUp = this.state === "up";
    this.state = "closed";
    this.#closing.abort();
    this.#session.abort();
    await this.#running;
    try {
      if (wasUp) await this.#closeInterface();
      if (!flushed) throw new AxError("it takes no more frames");
    } catch (cause) {
      throw this.#error("cannot send on", cause);
    }
  }

  async #run(): Promise<void> {
    const { clock, report } = this.#owner;
    const { signal } = this.#closing;
    await sleep(clock, 0, signal);
    await stayConnected({
      clock,
      signal,
      connect: (isFirst) => isFirst ? undefined : this.#reopen(),
      run: () => this.#runSession(),
      failed: ({ error, wasConnected }): void => {
        if (!wasConnected) return;
        const message = `lost ${this.label}: ${messageOf(error)} (reconnecting)`;
        report({ type: "port-down", message, error });
      },
    });
  }

  async #reopen(): Promise<void> {
    await this.open();
    this.#closing.signal.throwIfAborted();
    this.#owner.reopened();
    this.#owner.report({ type: "port-up", message: `reconnected to ${this.label}` });
  }

  /** Receives until the interface ends or fails, and closes it. A failure is thrown. */
  async #runSession(): Promise<void> {
    const session = this.#session;
    const failure = await abortable(this.#receive(session.signal), session.signal)
      .then(() => undefined, (error: unknown) => ({ error }));
    this.#closing.signal.throwIfAborted();
    session.abort();
    this.state = failure ? "down" : "closed";
    await this.#closeInterface().catch(() => {});
    if (failure) throw failure.error;
    this.#owner.report({ type: "port-ended", message: `${this.label} has ended` });
  }

  async #receive(over: AbortSignal): Promise<void> {
    for await (const heard of this.iface.receive()) {
      if (over.aborted) return;
      this.#owner.heard(heard instanceof Uint8Array ? { frame: heard } : heard);
    }
  }

  #notice(text: string): void {
    this.#owner.report({ type: "notice", message: `${this.label.replace(/:$/, "")}: ${text}` });
  }

  async #closeInterface(): Promise<void> {
    await this.iface.close?.();
  }

  #error(what: string, cause: unknown): AxError {
    return new AxError(`${what} ${this.label}: ${messageOf(cause)}`, { cause });
  }
}
