import { ByteQueue } from "../../base/byte_queue.ts";
import type { Carrier, CarrierEvents, CloseReason } from "../../ax25/connection/carrier.ts";
import type { Clock } from "../../base/clock.ts";
import { Condition } from "../../base/condition.ts";
import { Connection, type ConnectionEnds } from "../../ax25/connection/connection.ts";
import { toCr, toCrLf, type Translate, unchanged } from "../../base/line_ends.ts";
import { sleep } from "../../base/wait.ts";
import type { Client } from "./client.ts";

const CHUNK_SIZE = 4096;
/** A client that has closed its output may still read, so it is kept until we are idle this long. */
const HALF_CLOSE_IDLE_MS = 1000;

/** How a connection's bytes look to a client. */
export interface Wire {
  /** What the client sends, decoded. */
  readonly input: AsyncIterable<Uint8Array>;
  readonly encode: Translate;
}

/** Bytes as they are if `raw`, and otherwise with CRLF for the air's CR. */
export function plainWire(client: Client, raw: boolean): Wire {
  if (raw) return { input: client.chunks(), encode: unchanged };
  async function* lines(decode: Translate): AsyncGenerator<Uint8Array> {
    for await (const chunk of client.chunks()) yield decode(chunk);
  }
  return { input: lines(toCr()), encode: toCrLf() };
}

/** A socket, pty or serial line as a `Connection`. Its owner closes the client afterwards. */
export function clientConnection(
  client: Client,
  wire: Wire,
  ends: ConnectionEnds,
  clock: Clock,
): Connection {
  return new Connection(ends, (events) => new ClientCarrier(client, wire, events, clock));
}

class ClientCarrier implements Carrier {
  readonly #client: Client;
  readonly #encode: Translate;
  readonly #events: CarrierEvents;
  readonly #queue = new ByteQueue();
  readonly #resumed = new Condition();
  readonly #ended = new AbortController();
  #unsent = 0;
  #busy = false;
  #quiet = false;

  constructor(client: Client, wire: Wire, events: CarrierEvents, clock: Clock) {
    this.#client = client;
    this.#encode = wire.encode;
    this.#events = events;
    client.signal.addEventListener("abort", () => this.#end("remote"));
    this.#read(wire.input, clock).then(() => this.#end("remote"), () => this.#end("lost"));
  }

  get unsent(): number {
    return this.#unsent;
  }

  get unacknowledged(): number {
    return this.#unsent;
  }

  send(bytes: Uint8Array): void {
    const isIdle = this.#unsent === 0;
    this.#queue.push(bytes);
    this.#unsent += bytes.length;
    this.#quiet = false;
    if (isIdle) this.#write();
  }

  setBusy(busy: boolean): void {
    this.#busy = busy;
    this.#resumed.changed();
  }

  hangUp(): void {
    this.#end("local");
  }

  async #write(): Promise<void> {
    while (this.#unsent > 0) {
      const bytes = this.#queue.take(CHUNK_SIZE);
      this.#client.send(this.#encode(bytes));
      await this.#client.ready(0);
      if (this.#ended.signal.aborted) return;
      this.#unsent -= bytes.length;
      this.#events.progressed();
    }
  }

  async #read(input: Wire["input"], clock: Clock): Promise<void> {
    const { signal } = this.#ended;
    for await (const bytes of input) {
      if (signal.aborted) continue;
      this.#events.received(bytes);
      await this.#resumed.until(() => !this.#busy || signal.aborted);
    }
    while (!this.#client.signal.aborted && (!this.#quiet || this.#unsent > 0)) {
      this.#quiet = true;
      await sleep(clock, HALF_CLOSE_IDLE_MS, signal);
    }
  }

  #end(reason: CloseReason): void {
    if (this.#ended.signal.aborted) return;
    this.#ended.abort();
    this.#resumed.changed();
    this.#events.ended(reason);
  }
}
