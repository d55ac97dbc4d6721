/** The acknowledgement fields of an info or info-ack packet. */
interface AckFields {
  readonly nr: number;
  readonly choke: boolean;
  readonly nak: boolean;
}

/** The receiving half of a circuit: puts packets in order, and schedules acknowledgements. */
export class CircuitReceiver {
  window = 1;
  /** When an acknowledgement is due. */
  deadline: number = Infinity;

  /** Packets that arrived out of order, by sequence number. */
  readonly #held = new Map<number, Uint8Array>();
  /** The numbers of packets that were dropped while busy, and have not come again. */
  readonly #refused = new Set<number>();
  #next = 0;
  #unconfirmed = 0;
  #busy = false;
  /** While busy, how many more packets are taken, since they may have been on their way. */
  #acceptWhileBusy = 0;
  #nak: "due" | "sent" | undefined;

  /** Whether the peer is known to have sent data that has not been delivered. */
  get lacksData(): boolean {
    return this.#held.size > 0 || this.#refused.size > 0;
  }

  /** Gives the data that is now in order. Its acknowledgement may wait until `latest`. */
  take(ns: number, data: Uint8Array, latest: number): Uint8Array[] {
    const isNew = (ns - this.#next & 0xff) < this.window && !this.#held.has(ns);
    if (!isNew || this.#busy && this.#acceptWhileBusy-- <= 0) {
      if (isNew) this.#refused.add(ns);
      this.deadline = -Infinity;
      return [];
    }
    this.#refused.delete(ns);
    this.#held.set(ns, data.slice());
    const ready: Uint8Array[] = [];
    for (let next; (next = this.#held.get(this.#next)); this.#next = this.#next + 1 & 0xff) {
      this.#held.delete(this.#next);
      ready.push(next);
    }
    const gapFilled = ready.length > 0 && this.#nak !== undefined;
    if (gapFilled) this.#nak = undefined;
    if (this.#held.size > 0) this.#nak ??= "due";
    this.#unconfirmed += ready.length;
    // With half of the window confirmed at once, the sender never has to stop.
    const urgent = gapFilled || this.#nak === "due" || 2 * this.#unconfirmed >= this.window;
    this.deadline = Math.min(this.deadline, urgent ? -Infinity : latest);
    return ready;
  }

  /** Whether a packet is the one that was last delivered. */
  isLatest(ns: number): boolean {
    return (ns + 1 & 0xff) === this.#next;
  }

  setBusy(busy: boolean): void {
    // Packets that were dropped while busy must be asked for again.
    if (!busy && this.#acceptWhileBusy < 0) this.#nak = "due";
    this.#busy = busy;
    this.#acceptWhileBusy = this.window;
    this.deadline = -Infinity;
  }

  /** The fields for a packet that is being sent. After this, no acknowledgement is due. */
  ackFields(): AckFields {
    const nak = this.#nak === "due" && !this.#busy;
    if (nak) this.#nak = "sent";
    [this.#unconfirmed, this.deadline] = [0, Infinity];
    return { nr: this.#next, choke: this.#busy, nak };
  }
}
