import { ByteQueue } from "../../base/byte_queue.ts";
import type { Carrier, CarrierEvents } from "./carrier.ts";
import { Connection, type ConnectionEnds } from "./connection.ts";

/** Bytes are passed in chunks of this size, so that the reader can ask for a pause in between. */
const CHUNK = 4096;

class MemoryCarrier implements Carrier {
  other: MemoryCarrier = this;
  events: CarrierEvents | undefined;
  readonly #queue = new ByteQueue();
  #busy = false;
  #ended = false;

  get unsent(): number {
    return this.#queue.length;
  }

  get unacknowledged(): number {
    return this.#queue.length;
  }

  send(bytes: Uint8Array): void {
    this.#queue.push(bytes);
    this.#pass();
  }

  setBusy(busy: boolean): void {
    this.#busy = busy;
    if (!busy) this.other.#pass();
  }

  hangUp(): void {
    this.#ended = this.other.#ended = true;
    this.events?.ended("local");
    this.other.events?.ended("remote");
  }

  #pass(): void {
    while (this.#queue.length > 0 && !this.other.#busy && !this.#ended) {
      this.other.events?.received(this.#queue.take(CHUNK));
    }
    this.events?.progressed();
  }
}

/** Two connections joined in memory: one with the given ends, and the other end's view of it. */
export function connectionPair(ends: ConnectionEnds): [Connection, Connection] {
  const near = new MemoryCarrier();
  const far = new MemoryCarrier();
  [near.other, far.other] = [far, near];
  const farEnds = { ...ends, local: ends.remote, remote: ends.local, incoming: !ends.incoming };
  return [
    new Connection(ends, (events) => Object.assign(near, { events })),
    new Connection(farEnds, (events) => Object.assign(far, { events })),
  ];
}
