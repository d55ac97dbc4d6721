import { Buffer } from "node:buffer";
import { type Clock, type CloseReason, type Connection, ConnectionError } from "@ax25/ax";
import { seededRandom } from "../../../lib/base/random.ts";

/** Seeded choices. */
export class Dice {
  readonly random: () => number;

  constructor(seed: number) {
    this.random = seededRandom(seed);
  }

  pick<T>(...choices: T[]) {
    return choices[Math.floor(this.random() * choices.length)];
  }

  chance(probability: number) {
    return this.random() < probability;
  }

  bytes(length: number) {
    const bytes = new Uint8Array(length);
    for (let i = 0; i < length; i++) bytes[i] = 256 * this.random();
    return bytes;
  }
}

export function sleep(clock: Clock, time: number) {
  return new Promise<void>((resolve) => clock.after(time, resolve));
}

/** What the app at one end does. Times are in milliseconds. */
export interface Behaviour {
  readonly size: number;
  readonly chunk: number;
  /** The longest pause that the writer, and the reader, makes now and then. */
  readonly writePause?: number;
  readonly readPause?: number;
  /** It closes once it has sent all, or also read all, or it leaves that to the peer. */
  readonly closes: "sent" | "both" | "never";
  readonly abortAfter?: number;
}

interface End {
  readonly connection: Connection;
  readonly data: Uint8Array;
  readonly read: Uint8Array[];
  written: number;
  /** Whether `read` reported the end of the data, rather than an error. */
  sawEnd: boolean;
  reason?: CloseReason;
}

function ignoreEnding(error: unknown) {
  if (!(error instanceof ConnectionError)) throw error;
}

/** One call: runs the apps at its ends, and judges what they saw. */
export class Call {
  /** Why the call was not taken. */
  failure: string | undefined;
  caller: End | undefined;
  /** A request that arrives twice may be answered twice. */
  readonly answerers: End[] = [];
  readonly #running: Promise<unknown>[] = [];

  constructor(
    readonly clock: Clock,
    readonly dice: Dice,
    readonly calling: Behaviour,
    readonly answering: Behaviour,
  ) {}

  async place(connecting: Promise<Connection>) {
    try {
      this.caller = this.#start(await connecting, this.calling, this.answering);
    } catch (error) {
      if (!(error instanceof ConnectionError)) throw error;
      this.failure = error.reason;
    }
    await this.finished();
  }

  answer(connection: Connection) {
    this.answerers.push(this.#start(connection, this.answering, this.calling));
    return connection.closed;
  }

  finished() {
    return Promise.all(this.#running);
  }

  /** `whole`, `ended` with a reason, or the promise that was broken. */
  get outcome() {
    if (this.failure === "refused") return "falsely refused";
    const { caller, answerers } = this;
    const faults = answerers.map((end) => faultOf(end, caller));
    if (caller) {
      const each = [...answerers, undefined].map((peer) => faultOf(caller, peer));
      if (!each.includes(undefined)) faults.push(each[0]);
    }
    const fault = faults.find((each) => each !== undefined);
    if (fault) return fault;
    const hasAll = (end: End, peer: End) => end.connection.stats.received === peer.data.length;
    return caller && answerers.some((end) => hasAll(end, caller) && hasAll(caller, end))
      ? "whole"
      : "ended";
  }

  #start(connection: Connection, behaviour: Behaviour, peer: Behaviour) {
    const data = this.dice.bytes(behaviour.size);
    const end: End = { connection, data, read: [], written: 0, sawEnd: false };
    this.#running.push(this.#run(end, behaviour, peer.size));
    return end;
  }

  async #run(end: End, behaviour: Behaviour, expected: number) {
    const { connection } = end;
    const { closes, abortAfter } = behaviour;
    const abort = abortAfter && this.clock.after(abortAfter, () => connection.abort());
    const readAll = Promise.withResolvers<void>();
    if (expected === 0) readAll.resolve();
    const reading = this.#read(end, behaviour, (count) => count >= expected && readAll.resolve())
      .catch(ignoreEnding).finally(readAll.resolve);
    await this.#write(end, behaviour).catch(ignoreEnding);
    if (closes === "both") await readAll.promise;
    if (closes !== "never") await connection.close().catch(ignoreEnding);
    await reading;
    end.reason = await connection.closed;
    if (abort) abort.cancel();
  }

  async #write(end: End, { chunk, writePause }: Behaviour) {
    while (end.written < end.data.length && end.connection.state === "connected") {
      const part = end.data.subarray(end.written, end.written + chunk);
      end.written += part.length;
      await end.connection.write(part);
      await this.#pause(writePause);
    }
    await end.connection.flush();
  }

  async #read(end: End, { readPause }: Behaviour, progress: (count: number) => void) {
    for (let count = 0, part; (part = await end.connection.read());) {
      end.read.push(part);
      progress(count += part.length);
      await this.#pause(readPause);
    }
    end.sawEnd = true;
  }

  async #pause(longest: number | undefined) {
    if (longest && this.dice.chance(0.1)) await sleep(this.clock, longest * this.dice.random());
  }
}

/** What is wrong with what one end saw, if `peer` was the other end. */
function faultOf(end: End, peer: End | undefined) {
  const read = Buffer.concat(end.read);
  if (!read.equals(peer?.data.subarray(0, read.length) ?? Buffer.of())) return "corrupt";
  if (end.connection.stats.delivered > (peer?.connection.stats.received ?? 0)) {
    return "falsely confirmed";
  }
  const looksWhole = end.sawEnd && end.reason === "remote";
  return looksWhole && read.length < (peer?.written ?? Infinity) ? "short as if whole" : undefined;
}
