import type { Modulo } from "../frame/control.ts";
import type { Frame } from "../frame/frame.ts";
import { Handshake } from "./handshake.ts";
import { isExtended, setModulo } from "./modulus.ts";
import type { LinkParts } from "./parts.ts";
import { JITTER } from "./round_trip.ts";
import { reorderTime } from "./settings.ts";

/** v2.2 has no fallback on silence. Dire Wolf changes after a third of N2 too. */
const SHARE_BEFORE_FALLBACK = 1 / 3;
/** The same where frames are reordered, which modulo 128 survives far better. */
const SHARE_BEFORE_FALLBACK_IF_REORDERED = 0.7;
/** The longest that a frame is taken for a late answer to SABME. */
const MAX_SABME_ANSWER_DELAY = 60_000;

/**
 * An outgoing call (6.3.1), with its fallback from SABME to SABM. A UA or DM does not say which of
 * the two it answers, so after a fallback neither is taken at its word:
 *
 * - A DM is a refusal only once every answer to SABME must have arrived.
 * - If SABME was never refused, the UA may be the answer to it. A poll then asks the peer for a
 *   numbered frame, whose format shows its modulus.
 */
export class Call {
  /** Until when a DM or FRMR may be a late answer to something earlier. */
  lateRefusalsUntil = -Infinity;

  readonly #parts: LinkParts;
  #handshake: Handshake;
  #fallsBack: boolean;
  /** The SABMEs that were given up for SABM. */
  #abandoned: Handshake | undefined;
  #sabmeRefused = false;
  #answered = false;
  #awaitsProof = false;

  constructor(parts: LinkParts, modulo: Modulo, fallsBack: boolean, notBefore: number) {
    this.#parts = parts;
    this.#fallsBack = fallsBack;
    this.#handshake = this.#start(modulo);
    this.#handshake.retryAt(notBefore);
  }

  get started(): boolean {
    return this.#handshake.tries > 0 || this.#abandoned !== undefined;
  }

  get deadline(): number {
    return this.#handshake.deadline;
  }

  /** Sends what is due. False means that the tries are used up. */
  transmit(now: number): boolean {
    const { retries } = this.#parts.terms;
    if (!this.#fallsBack) {
      return this.#handshake.transmit(now, retries * (this.#awaitsProof ? 2 : 1));
    }
    const { reorders } = this.#parts.guard;
    const share = reorders ? SHARE_BEFORE_FALLBACK_IF_REORDERED : SHARE_BEFORE_FALLBACK;
    const tries = Math.max(1, Math.floor(retries * share));
    if (!this.#handshake.transmit(now, tries)) this.#fallBack(now);
    return true;
  }

  /** Takes a frame from the peer, and gives the call's outcome if that settles it. */
  receive(frame: Frame, now: number): "accepted" | "refused" | undefined {
    const { type, pf } = frame;
    const { out, terms: { modulo } } = this.#parts;
    if (this.#awaitsProof && (type === "DISC" || frame.nr !== undefined && !isExtended(frame))) {
      return "accepted";
    } else if (type === "UA" && pf && this.started) {
      return this.#takeAcceptance(frame, now);
    } else if ((type === "DM" && pf || type === "FRMR") && this.started) {
      return this.#takeRefusal(frame, now);
    } else if (type === "SABM" || type === "SABME" && modulo === 128) {
      // When calls cross (6.3.6.2), both ends take the lesser version, and finish on the other's UA.
      out.send({ type: "UA", cr: "response", pf }, now);
      if (type === "SABM" && modulo === 128) {
        this.#fallsBack = false;
        this.#handshake = this.#start(8);
      }
    } else if (type === "DISC") {
      out.send({ type: "DM", cr: "response", pf }, now);
    } else if (frame.nr === 0) {
      // The peer has taken our call as it is, and only its UA was lost.
      this.#fallsBack = false;
    }
    return undefined;
  }

  /** Whether the peer sent a frame in modulo 128, before our SABM reached it. */
  isFromBeforeFallback(frame: Frame, now: number): boolean {
    return this.#mayHaveChangedModulus && isExtended(frame) &&
      now < this.#handshake.lastAt + MAX_SABME_ANSWER_DELAY;
  }

  get #mayHaveChangedModulus(): boolean {
    return this.#abandoned !== undefined && !this.#sabmeRefused;
  }

  #takeAcceptance({ cr }: Frame, now: number): "accepted" | undefined {
    this.#noteAnswer(now);
    // A station from before v2.0 knows neither SABME nor polls.
    if (!this.#mayHaveChangedModulus || cr === "legacy") return "accepted";
    this.#awaitsProof = true;
    this.#parts.out.send({ type: "RR", cr: "command", pf: true, nr: 0 }, now);
    this.#handshake.wait(now);
    return undefined;
  }

  #takeRefusal({ type }: Frame, now: number): "refused" | undefined {
    if (this.#fallsBack) {
      this.#handshake.answered(now, true);
      this.#parts.roundTrip.sampleUpperBound(this.#handshake.waited(now));
      this.#fallBack(now);
    } else if (!this.#abandoned) {
      if (now < this.lateRefusalsUntil) return undefined;
      return type === "DM" || this.#handshake.type === "SABME" ? "refused" : undefined;
    } else if (type === "DM" && this.#answered && now >= this.lateRefusalsUntil) {
      return "refused";
    } else if (type === "DM" && this.#answered) {
      // If it was meant for the SABM, it will come again.
      this.#handshake.retryAt(Math.max(this.lateRefusalsUntil, this.#handshake.deadline));
    }
    this.#sabmeRefused ||= !this.#answered;
    this.#noteAnswer(now);
    return undefined;
  }

  #noteAnswer(now: number): void {
    if (this.#answered) return;
    this.#answered = true;
    const { out, roundTrip, settings } = this.#parts;
    const sabme = this.#abandoned;
    this.#handshake.answered(now, !sabme);
    roundTrip.sampleUpperBound((sabme ?? this.#handshake).waited(now));
    if (!sabme) return;
    const longestTrip = now - sabme.firstAt;
    const mayBeLate = sabme.tries > 1 || reorderTime(settings) > 0 || out.route.via.length > 0;
    // On a simplex channel, a single SABME draws a second answer only as a duplicate, at once.
    this.lateRefusalsUntil = mayBeLate
      ? sabme.lastAt + Math.min(MAX_SABME_ANSWER_DELAY, 2 * longestTrip) + reorderTime(settings)
      : now + longestTrip / 2 - JITTER;
  }

  #fallBack(now: number): void {
    this.#abandoned = this.#handshake;
    this.#fallsBack = false;
    this.#handshake = this.#start(8);
    this.#handshake.transmit(now);
  }

  #start(modulo: Modulo): Handshake {
    setModulo(this.#parts, modulo);
    return new Handshake(this.#parts, modulo === 8 ? "SABM" : "SABME");
  }
}
