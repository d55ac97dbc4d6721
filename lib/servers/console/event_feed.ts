import type { StationEvent } from "../../station/events.ts";
import { type Subscription, subscription } from "../../station/subscription.ts";
import type { TimedEvent } from "./controls.ts";

const MAX_REPLAYED = 100;

/** Passes a station's events to consoles, and replays the latest to one that attaches later. */
export class EventFeed {
  readonly #latest: TimedEvent[] = [];
  readonly #readers = new Set<(event: TimedEvent) => void>();

  add({ type, message }: StationEvent, time: number = Date.now()): void {
    const event = { type, message, time };
    if (this.#latest.push(event) > MAX_REPLAYED) this.#latest.shift();
    for (const read of this.#readers) read(event);
  }

  follow(read: (event: TimedEvent) => void): Subscription {
    for (const event of this.#latest) read(event);
    this.#readers.add(read);
    return subscription(() => this.#readers.delete(read));
  }
}
