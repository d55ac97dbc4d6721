import { ByteQueue } from "../../base/byte_queue.ts";
import { WrapGuard } from "./wrap_guard.ts";

/** Peers that rejoin fragments hold them back until the last, so a long write is cut this often. */
const MAX_FRAGMENTS = 8;

/** The data of one packet. */
export interface Piece {
  readonly ns: number;
  readonly data: Uint8Array;
  readonly more: boolean;
}

interface SentPiece {
  readonly piece: Piece;
  readonly firstSentAt: number;
}

/** The sending half of a circuit: its queue, window and resends. */
export class CircuitSender {
  window = 1;
  /** Whether the peer has asked for a pause. */
  choked = false;
  resends = 0;
  readonly guard: WrapGuard = new WrapGuard();

  readonly #queue = new ByteQueue();
  /** Sent and not yet confirmed, the oldest first. */
  readonly #flight: SentPiece[] = [];
  readonly #again = new Set<Piece>();
  #flightBytes = 0;
  #next = 0;
  #fragments = 0;
  /** Whether one packet may go in spite of a choke. */
  #probing = false;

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

  /** Whether it waits for the peer to confirm packets or to lift a choke. */
  get awaitsPeer(): boolean {
    return this.#flight.length > 0 || this.choked && this.#queue.length > 0;
  }

  /** When {@link take} will give something. */
  get readyAt(): number {
    if (this.choked && !this.#probing) return Infinity;
    if (this.#again.size > 0) return -Infinity;
    const hasRoom = this.#flight.length < this.window;
    return hasRoom && this.#queue.length > 0 ? this.guard.freeAt(this.#next) : Infinity;
  }

  write(bytes: Uint8Array): void {
    this.#queue.push(bytes);
  }

  /** Gives how many packets were newly confirmed, or nothing if `nr` is from an earlier time. */
  acknowledge(nr: number, nak: boolean, now: number): number | undefined {
    const count = nr - this.confirmed - 1 & 0xff;
    if (count > this.#flight.length) return undefined;
    for (const { piece, firstSentAt } of this.#flight.splice(0, count)) {
      this.guard.confirmed(piece.ns, now - firstSentAt, now);
      this.#flightBytes -= piece.data.length;
      this.#again.delete(piece);
    }
    if (nak && this.#flight.length > 0) this.#again.add(this.#flight[0].piece);
    return count;
  }

  resendAll(): void {
    this.#again.clear();
    for (const { piece } of this.#flight) this.#again.add(piece);
  }

  /** Sends one packet to a peer that has choked, whose answer shows whether it is still busy. */
  probe(): void {
    this.resendAll();
    this.#probing = true;
  }

  take(now: number): Piece | undefined {
    if (now < this.readyAt) return undefined;
    this.#probing = false;
    const [again] = this.#again;
    if (this.#again.delete(again)) {
      this.resends++;
      this.guard.repeated(again.ns, now);
      return again;
    }
    const data = this.#queue.take(this.pieceLength);
    const more = this.#queue.length > 0 && ++this.#fragments < MAX_FRAGMENTS;
    if (!more) this.#fragments = 0;
    const piece = { ns: this.#next, data, more };
    this.#next = this.#next + 1 & 0xff;
    this.guard.used(piece.ns);
    this.#flight.push({ piece, firstSentAt: now });
    this.#flightBytes += data.length;
    return piece;
  }
}
