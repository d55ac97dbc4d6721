import { ByteQueue } from "../../base/byte_queue.ts";
import type { Payload } from "./reassembler.ts";

/** What waits for its first transmission: a stream of bytes, and packets that must stay whole. */
export class Unsent {
  /** The PID of the stream. */
  readonly pid: number;
  readonly stream: ByteQueue = new ByteQueue();
  #packets: Payload[] = [];
  #packetBytes = 0;

  constructor(pid: number) {
    this.pid = pid;
  }

  get length(): number {
    return this.stream.length + this.#packetBytes;
  }

  /** A packet must have data, and another PID than the stream. */
  pushPacket(packet: Payload): void {
    this.#packets.push(packet);
    this.#packetBytes += packet.info.length;
  }

  /** How much {@link take} would give. */
  nextLength(paclen: number): number {
    return this.#packets[0]?.info.length ?? Math.min(paclen, this.stream.length);
  }

  /** The data of the next frame. Packets go first, since their senders have timers running. */
  take(paclen: number): Payload {
    const packet = this.#packets.shift();
    this.#packetBytes -= packet?.info.length ?? 0;
    return packet ?? { pid: this.pid, info: this.stream.take(paclen) };
  }

  /** Puts what was taken back in front. */
  restore(payloads: readonly Payload[]): void {
    const [stream, packets] = [this.stream.take(), this.#packets];
    [this.#packets, this.#packetBytes] = [[], 0];
    for (const each of [...payloads, ...packets, { pid: this.pid, info: stream }]) {
      if (each.pid === this.pid) this.stream.push(each.info);
      else this.pushPacket({ pid: each.pid, info: each.info });
    }
  }
}
