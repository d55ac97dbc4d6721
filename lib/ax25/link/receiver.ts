import type { SType } from "../frame/control.ts";
import type { Frame } from "../frame/frame.ts";
import { encodeSrejList } from "../frame/srej.ts";
import { CopyFilter } from "./copy_filter.ts";
import type { Draft } from "./outbox.ts";
import type { LinkParts } from "./parts.ts";
import type { Payload } from "./reassembler.ts";
import { MAX_PACLEN } from "./settings.ts";
import { selectiveWindow } from "./terms.ts";

/** Late copies are looked for during this many times the allowance for late frames. */
const COPY_LIFETIMES = 50;

/** The receiving half of a link (6.4.2): puts I frames in order, and says what is missing. */
export class Receiver {
  /** Whether any I frame has come. */
  started = false;

  readonly #parts: LinkParts;
  readonly #deliver: (payload: Payload) => void;
  /** V(R), and the latest N(R) that was sent, both counted without wrapping. */
  #expected = 0;
  #acknowledged = 0;
  /** Frames that came early. The window caps them. */
  readonly #early = new Map<number, Payload>();
  readonly #copies = new CopyFilter();
  /** Every missing frame below this has been asked for. */
  #askedBelow = 0;
  /** Whether a frame was thrown away that the peer must send again. */
  #discarded = false;
  #busy = false;
  #toldBusy = false;
  #owesAck = false;

  constructor(parts: LinkParts, deliver: (payload: Payload) => void) {
    this.#parts = parts;
    this.#deliver = deliver;
  }

  /** Whether a response is due once the peer's burst is over. */
  get owesResponse(): boolean {
    return this.#owesAck || this.needsSFrame;
  }

  /** Whether a frame is known to be missing. */
  get hasGap(): boolean {
    return this.#discarded || this.#early.size > 0;
  }

  /** Whether there is more to say than the N(R) of an I frame can. */
  get needsSFrame(): boolean {
    return this.#busy !== this.#toldBusy ||
      !this.#busy && (this.#rejects || this.#missing(this.#askedBelow).length > 0);
  }

  /** Whether the peer cannot go on until it hears from us, so that waiting gains nothing. */
  get isUrgent(): boolean {
    return this.#busy !== this.#toldBusy ||
      this.#expected - this.#acknowledged >= this.#parts.terms.peerWindow;
  }

  /** While busy, I frames are discarded and RNR is sent (6.4.10). */
  setBusy(busy: boolean): void {
    this.#busy = busy;
  }

  take({ ns = 0, pid, info }: Frame, now: number): void {
    const { terms: { modulo, srej }, guard } = this.#parts;
    this.started = this.#owesAck = true;
    const ahead = (ns - this.#expected % modulo + modulo) % modulo;
    if (ahead > 0) guard.noteDisorder(now);
    // Unlike in 6.4.4, a duplicate is not rejected: that would draw more duplicates, without end.
    const outsideWindow = ahead >= selectiveWindow(modulo);
    if (outsideWindow && (srej || modulo - ahead <= this.#expected)) return;
    if (this.#busy || ahead > 0 && !srej) {
      this.#discarded = true;
    } else if (this.#isLateCopy(this.#expected + ahead, info, now)) {
      this.#discarded ||= !srej;
    } else if (ahead > 0) {
      // One that is too long to keep counts as missed, and is taken when it comes in its turn.
      if (info.length <= MAX_PACLEN) {
        this.#early.set(this.#expected + ahead, { pid, info: info.slice() });
      }
    } else {
      this.#discarded = false;
      for (let next: Payload | undefined = { pid, info }; next;) {
        if (guard.reorders) this.#copies.remember(this.#expected, next.info, modulo, now);
        this.#early.delete(this.#expected++);
        this.#deliver(next);
        next = this.#early.get(this.#expected);
      }
    }
  }

  /** N(R) for a frame that is being sent. */
  acknowledge(): number {
    this.#owesAck = false;
    this.#acknowledged = this.#expected;
    return this.#expected % this.#parts.terms.modulo;
  }

  /** A command that asks the peer for its state. */
  poll(): Draft {
    return this.#status(this.#busy ? "RNR" : "RR", "command", true);
  }

  /** The responses that tell our state. `final` answers a poll, and names every gap anew (6.4.4.2). */
  report(final: boolean): Draft[] {
    if (this.#busy) return [this.#status("RNR", "response", final)];
    if (this.#rejects) {
      this.#askedBelow = this.#expected + 1;
      return [this.#status("REJ", "response", final)];
    }
    const missing = this.#missing(final ? 0 : this.#askedBelow);
    const [wasBusy, oldest] = [this.#toldBusy, this.#expected];
    const ready = this.#status("RR", "response", final && missing.length === 0);
    if (missing.length === 0) return [ready];
    this.#askedBelow = missing[missing.length - 1] + 1;
    const { modulo, multiSrej } = this.#parts.terms;
    // LinBPQ, which has only modulo 8, heeds no SREJ without F. Others would take F for an answer.
    const acknowledges = missing[0] === oldest && (final || modulo === 8);
    // The one with F comes last, so that the peer knows of every gap when it acts.
    const groups = multiSrej ? [missing] : missing.map((number) => [number]);
    if (groups[0][0] === oldest) groups.push(...groups.splice(0, 1));
    const requests = groups.map(([first, ...rest]): Draft => ({
      type: "SREJ",
      cr: "response",
      pf: acknowledges && first === oldest,
      nr: first % modulo,
      info: encodeSrejList(rest.map((number) => number % modulo), modulo),
    }));
    // Only an SREJ with F acknowledges, and none says that we are ready again.
    return wasBusy || !acknowledges ? [ready, ...requests] : requests;
  }

  #isLateCopy(number: number, info: Uint8Array, now: number): boolean {
    const { guard, terms } = this.#parts;
    if (!guard.reorders || !guard.isDisorderly(now)) return false;
    return this.#copies.rejects(number, info, terms.modulo, now - COPY_LIFETIMES * guard.allowance);
  }

  /** Whether a REJ is due. One is sent for each gap (6.4.4.1). */
  get #rejects(): boolean {
    return this.#discarded && !this.#parts.terms.srej && this.#askedBelow <= this.#expected;
  }

  #missing(from: number): number[] {
    if (this.#early.size === 0) return [];
    const missing: number[] = [];
    const last = Math.max(...this.#early.keys());
    for (let number = Math.max(from, this.#expected); number < last; number++) {
      if (!this.#early.has(number)) missing.push(number);
    }
    return missing;
  }

  #status(type: SType, cr: Draft["cr"], pf: boolean): Draft {
    this.#toldBusy = type === "RNR";
    return { type, cr, pf, nr: this.acknowledge() };
  }
}
