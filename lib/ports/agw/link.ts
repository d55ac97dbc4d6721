import type { AgwMessage } from "../../protocols/agw/message.ts";
import { ByteQueue } from "../../base/byte_queue.ts";
import { hexByte } from "../../base/bytes.ts";
import type { Carrier, CarrierEvents, CloseReason } from "../../ax25/connection/carrier.ts";
import type { Timer } from "../../base/clock.ts";
import { Connection } from "../../ax25/connection/connection.ts";
import { messageOf } from "../../base/errors.ts";
import { PID_TEXT } from "../../ax25/frame/control.ts";
import type { EngineLink, EngineRoute, EngineTerms } from "../common/link_engine.ts";
import type { LinkCounter } from "./link_counter.ts";
import { LinkFeeder } from "./link_feeder.ts";
import type { AgwSession } from "./session.ts";

/** AGW cannot pause a sender, so a link is ended when this much waits behind a full reader. */
export const MAX_UNREAD = 1024 * 1024;
/** How much is passed to the reader at once, so that it can call for a pause in time. */
const CHUNK_SIZE = 4096;
/** How long the engine gets to confirm a hang-up. */
const HANG_UP_TIMEOUT_MS = 30_000;

/** What an {@link AgwLink} is made from. */
interface AgwLinkOptions {
  readonly session: AgwSession;
  readonly counter: LinkCounter;
  readonly route: EngineRoute;
  readonly terms: EngineTerms;
  readonly incoming: boolean;
  readonly pid: number;
  notice(message: string): void;
  onEnd(): void;
}

/** Carries a `Connection` on one of an engine's links. */
export class AgwLink implements Carrier, EngineLink {
  readonly connection: Connection;

  readonly #options: AgwLinkOptions;
  readonly #feeder: LinkFeeder;
  readonly #unread = new ByteQueue();
  #events: CarrierEvents | undefined;
  #busy = false;
  #hasCarriedData = false;
  #toldOfOtherPid = false;
  /** Why this end is hanging up, once it is. */
  #hangUpReason: CloseReason | undefined;
  #ended = false;
  /** For the idle time, and then for the hang-up. */
  #timer: Timer | undefined;

  constructor(options: AgwLinkOptions) {
    const { session, counter, route, terms, incoming } = this.#options = options;
    this.#feeder = new LinkFeeder({
      clock: session.clock,
      paclen: terms.paclen,
      give: (piece): void => {
        if (this.#hangUpReason) return;
        if (terms.maySend?.(piece.length) === false) this.#startHangUp("lost");
        else this.#post("D", piece);
      },
      count: (onCount): Promise<number> => counter.count(route, incoming, onCount),
      progressed: (): void => this.#events?.progressed(),
      failed: (error): void => {
        options.notice(`giving up the link to ${route.remote}: ${messageOf(error)}`);
        this.#startHangUp("lost");
      },
    });
    this.connection = new Connection({ ...route, ...terms, incoming }, (events) => {
      this.#events = events;
      return this;
    });
    this.#watchIdleTime();
  }

  get unsent(): number {
    return this.#feeder.unsent;
  }

  get unacknowledged(): number {
    return this.#feeder.unacknowledged;
  }

  send(bytes: Uint8Array): void {
    this.#feeder.write(bytes);
    this.#dataPassed();
  }

  setBusy(busy: boolean): void {
    this.#busy = busy;
    this.#pass();
  }

  hangUp(): void {
    this.#startHangUp("local");
  }

  drop(): void {
    this.end("local");
  }

  /** The other station was heard, and may have acknowledged something. */
  heard(): void {
    this.#feeder.pollNow();
  }

  /** Takes a `D`. */
  receive({ pid, data }: AgwMessage): void {
    const { route: { remote }, notice } = this.#options;
    if (this.#hangUpReason === "reset") return;
    this.heard();
    if (pid !== 0 && pid !== PID_TEXT && pid !== this.#options.pid) {
      if (!this.#toldOfOtherPid) notice(`ignoring PID 0x${hexByte(pid)} from ${remote}`);
      this.#toldOfOtherPid = true;
    } else if (this.#unread.length + data.length > MAX_UNREAD) {
      const cause = `more than ${MAX_UNREAD} bytes from ${remote} were left unread`;
      notice(`hanging up: ${cause}, and AGW cannot ask a station to pause`);
      this.#startHangUp("reset");
    } else {
      this.#unread.push(data);
      this.#pass();
      this.#dataPassed();
    }
  }

  /** The engine has announced the link again. False means that this has ended the connection. */
  restart(): boolean {
    // Before any data it only shows that the first answer to the call was lost.
    const goesOn = !this.#hangUpReason &&
      (!this.#hasCarriedData ||
        this.#options.terms.onReset?.("the engine connected again") === true);
    if (!goesOn) this.end("reset");
    return goesOn;
  }

  /** Our own reason for hanging up wins, because LinBPQ answers every `d` with RETRYOUT. */
  end(reason: CloseReason): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#timer?.cancel();
    this.#feeder.stop();
    this.#events?.received(this.#unread.take());
    this.#events?.ended(this.#hangUpReason ?? reason);
    this.#options.onEnd();
  }

  #startHangUp(reason: CloseReason): void {
    if (this.#hangUpReason || this.#ended) return;
    this.#hangUpReason = reason;
    this.#feeder.stop();
    this.#post("d");
    this.#timer?.cancel();
    this.#timer = this.#options.session.clock.after(HANG_UP_TIMEOUT_MS, () => this.end(reason));
  }

  #pass(): void {
    while (this.#unread.length > 0 && !this.#busy) {
      this.#events?.received(this.#unread.take(CHUNK_SIZE));
    }
  }

  #dataPassed(): void {
    this.#hasCarriedData = true;
    this.#watchIdleTime();
  }

  #watchIdleTime(): void {
    const { terms: { idle }, session: { clock } } = this.#options;
    if (!idle || this.#hangUpReason) return;
    this.#timer?.cancel();
    this.#timer = clock.after(idle, () => {
      if (this.unacknowledged > 0) this.#watchIdleTime();
      else this.#startHangUp("idle");
    });
  }

  #post(kind: string, data?: Uint8Array): void {
    const { session, route: { channel, local, remote }, pid } = this.#options;
    session.post({ kind, port: channel, pid, from: `${local}`, to: `${remote}`, data });
  }
}
