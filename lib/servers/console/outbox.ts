import { ByteQueue } from "../../base/byte_queue.ts";
import { Condition } from "../../base/condition.ts";
import type { Client } from "../../net/listening/client.ts";
import { encodeMessage, type ToConsole, type ToStation } from "./protocol.ts";

const SLICE = 16 * 1024;
/** With this much waiting, the other end is behind. */
const BEHIND = 1024 * 1024;
const MOST = 32 * 1024 * 1024;

/** Messages in order, each of which may be longer than a client's own queue. Nothing waits on it. */
export class Outbox<Message extends ToConsole | ToStation> {
  readonly #client: Client;
  readonly #queue = new ByteQueue();
  readonly #progress = new Condition();
  #passing = false;

  constructor(client: Client) {
    this.#client = client;
  }

  get isBehind(): boolean {
    return this.#queue.length >= BEHIND;
  }

  send(message: Message): void {
    if (this.#queue.length > MOST) this.#client.drop("it has stopped reading");
    if (this.#client.signal.aborted) return;
    this.#queue.push(encodeMessage(message));
    if (!this.#passing) this.#pass();
  }

  /** Waits until the other end is not behind, or has gone. */
  room(): Promise<void> {
    return this.#progress.until(() => !this.isBehind);
  }

  async #pass(): Promise<void> {
    this.#passing = true;
    while (this.#queue.length > 0) {
      this.#client.send(this.#queue.take(SLICE));
      this.#progress.changed();
      await this.#client.ready();
    }
    this.#passing = false;
  }
}
