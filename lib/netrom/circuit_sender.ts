import { ByteQueue } from "../core/byte_queue.ts";

/** Peers that rejoin fragments hold them back until the last, so a long write is cut this often. */
const MAX_FRAGMENTS = 8;

/** The data of one packet. */
export interface Piece {
  readonly ns: number;
  readonly data: Uint8Array;
  readonly more: boolean;
}

/** The sending half of a circuit: its queue, window and resends. */
export class CircuitSender {
  window = 1;
  /** Whether the peer has asked for a pause. */
  choked = false;
  resends = 0;

  readonly #queue = new ByteQueue();
  /** Sent and not yet confirmed, the oldest first. */
  readonly #flight: Piece[] = [];
  readonly #again = new Set<Piece>();
  #flightBytes = 0;
  #next = 0;
  #fragments = 0;

  constructor(readonly pieceLength: number) {}

  get unsent(): number {
    return this.#queue.length;
  }

  get unacknowledged(): number {
    return this.#queue.length + this.#flightBytes;
  }

  /** The number of the latest packet that the peer has confirmed. */
  get confirmed(): number {
    return this.#next - this.#flight.length - 1 & 0xff;
  }

  /** Whether {@link take} would give something. */
  get isReady(): boolean {
    const hasRoom = this.#flight.length < this.window;
    return !this.choked && (this.#again.size > 0 || hasRoom && this.#queue.length > 0);
  }

  write(bytes: Uint8Array): void {
    this.#queue.push(bytes);
  }

  /** Gives how many packets were newly confirmed, or nothing if `nr` is from an earlier time. */
  acknowledge(nr: number, nak: boolean): number | undefined {
    const count = nr - this.confirmed - 1 & 0xff;
    if (count > this.#flight.length) return undefined;
    for (const piece of this.#flight.splice(0, count)) {
      this.#flightBytes -= piece.data.length;
      this.#again.delete(piece);
    }
    if (nak && this.#flight.length > 0) this.#again.add(this.#flight[0]);
    return count;
  }

  resendAll(): void {
    this.#again.clear();
    for (const piece of this.#flight) this.#again.add(piece);
  }

  take(): Piece | undefined {
    if (!this.isReady) return undefined;
    const [again] = this.#again;
    if (this.#again.delete(again)) {
      this.resends++;
      return again;
    }
    const data = this.#queue.take(this.pieceLength);
    const more = this.#queue.length > 0 && ++this.#fragments < MAX_FRAGMENTS;
    if (!more) this.#fragments = 0;
    const piece = { ns: this.#next, data, more };
    this.#next = this.#next + 1 & 0xff;
    this.#flight.push(piece);
    this.#flightBytes += data.length;
    return piece;
  }
}
