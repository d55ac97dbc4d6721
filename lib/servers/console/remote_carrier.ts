import { ByteQueue } from "../../base/byte_queue.ts";
import type { Carrier, CarrierEvents, LinkStats } from "../../ax25/connection/carrier.ts";
import type { Outbox } from "./outbox.ts";
import { type ToConsole, type ToStation, WINDOW } from "./protocol.ts";

/** The console's side of a connection that another process runs. */
export class RemoteCarrier implements Carrier {
  stats: LinkStats | undefined;

  readonly #link: number;
  readonly #outbox: Outbox<ToStation>;
  readonly #events: CarrierEvents;
  readonly #queue = new ByteQueue();
  #sent = 0;
  #delivered = 0;

  constructor(link: number, outbox: Outbox<ToStation>, events: CarrierEvents) {
    this.#link = link;
    this.#outbox = outbox;
    this.#events = events;
  }

  get unsent(): number {
    return this.#queue.length;
  }

  get unacknowledged(): number {
    return this.unsent + this.#sent - this.#delivered;
  }

  send(bytes: Uint8Array): void {
    this.#queue.push(bytes);
    this.#pass();
  }

  setBusy(busy: boolean): void {
    this.#outbox.send({ type: "busy", link: this.#link, busy });
  }

  hangUp(): void {
    this.#outbox.send({ type: "hangUp", link: this.#link });
  }

  take(message: Extract<ToConsole, { type: "data" | "progress" | "ended" }>): void {
    if (message.type === "data") return this.#events.received(Uint8Array.fromBase64(message.data));
    this.#delivered = message.delivered;
    this.stats = message.stats;
    if (message.type === "ended") return this.#events.ended(message.reason);
    this.#pass();
    this.#events.progressed();
  }

  lose(): void {
    this.#events.ended("lost");
  }

  #pass(): void {
    const count = Math.min(this.#queue.length, WINDOW - this.#sent + this.#delivered);
    if (count <= 0) return;
    this.#sent += count;
    this.#outbox.send({
      type: "write",
      link: this.#link,
      data: this.#queue.take(count).toBase64(),
    });
  }
}
