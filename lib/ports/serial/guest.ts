import { AxError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { RecentMap } from "../../base/recent_map.ts";
import { abortable, within } from "../../base/wait.ts";
import type { ByteStream } from "../../base/streams.ts";
import { Client } from "../../net/listening/client.ts";
import type { SerialPortSettings } from "./settings.ts";
import { dropIn, encode, type Message, messagesIn, receptionIn, textOf } from "./messages.ts";
import { describeParameters, type Role, type RoleContext } from "./role.ts";

/** Long enough for a holder to take a TNC into or out of KISS. */
const HOLDER_TIMEOUT_MS = 30_000;
const MAX_AWAITED = 8192;

/** The holder has exited or was killed. What it left unanswered may be asked of the next one. */
export class HolderGone extends AxError {
  constructor() {
    super("the ax process that held the device has gone");
  }
}

/** Uses a device through the process that holds it. */
export class Guest implements Role {
  readonly shared = true;

  readonly #holder: Client;
  readonly #context: RoleContext;
  readonly #welcome = Promise.withResolvers<string>();
  /** The requests that are unanswered, oldest first. */
  readonly #pending: PromiseWithResolvers<void>[] = [];
  #welcomed = false;
  /** The callbacks for frames that are not yet confirmed as sent, by the frame's number. */
  readonly #awaited = new RecentMap<number, () => void>(MAX_AWAITED);
  #sent = 0;

  constructor(socket: ByteStream, context: RoleContext) {
    this.#holder = new Client(socket, { name: "the holder", isLocal: true }, context.clock);
    this.#context = context;
  }

  /** Waits to be let in, and gives the holder's description of the line. */
  open(): Promise<string> {
    this.#listen();
    return this.#await(abortable(this.#welcome.promise, this.#context.signal));
  }

  async send(frame: Uint8Array, channel: number, left?: () => void): Promise<void> {
    this.#sent++;
    if (left) this.#awaited.set(this.#sent, left);
    await this.#request(encode("send", frame, channel));
  }

  configure(settings: SerialPortSettings): Promise<void> {
    return this.#request(encode("configure", describeParameters(settings)));
  }

  async close(): Promise<void> {
    try {
      if (this.#sent > 0) await this.#request(encode("drain"));
    } catch (error) {
      // What a holder has confirmed is with the kernel, which sends it whatever becomes of us.
      if (!(error instanceof HolderGone)) throw error;
    } finally {
      this.#holder.drop();
    }
  }

  #request(request: Uint8Array): Promise<void> {
    if (this.#holder.signal.aborted) return Promise.reject(new HolderGone());
    const answer = Promise.withResolvers<void>();
    this.#pending.push(answer);
    this.#holder.send(request);
    return this.#await(answer.promise);
  }

  #await<T>(answer: Promise<T>): Promise<T> {
    return within(this.#context.clock, HOLDER_TIMEOUT_MS, answer, () => {
      throw new AxError("the ax process that holds the device does not answer; is it suspended?");
    });
  }

  async #listen(): Promise<void> {
    const gone = new HolderGone();
    // The election starts before the requests fail, so that their retries wait for it.
    this.#holder.signal.addEventListener("abort", () => {
      if (this.#welcomed) this.#context.ended(gone);
      this.#welcome.reject(gone);
      for (const answer of this.#pending.splice(0)) answer.reject(gone);
    });
    for await (const message of messagesIn(this.#holder.chunks())) this.#take(message);
    this.#holder.drop();
  }

  #take(message: Message): void {
    const reception = receptionIn(message);
    if (reception) return this.#context.heard(reception);
    const text = textOf(message);
    if (message.kind === "notice") this.#context.notice(printable(text));
    if (message.kind === "welcome") {
      this.#welcomed = true;
      this.#welcome.resolve(text);
    } else if (message.kind === "left") {
      this.#awaited.get(Number(text))?.();
      this.#awaited.delete(Number(text));
    } else if (message.kind === "dropped") {
      const drop = dropIn(message);
      if (drop) this.#context.dropped(drop.cause, drop);
    } else if (message.kind === "done") {
      const answer = this.#pending.shift();
      if (text === "") answer?.resolve();
      else answer?.reject(new AxError(printable(text)));
    }
  }
}
