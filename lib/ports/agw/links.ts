import type { AgwMessage } from "../../protocols/agw/message.ts";
import { decodeNotice } from "../../protocols/agw/replies.ts";
import { decodeRaw, encodeVia } from "../../protocols/agw/requests.ts";
import { ConnectionError } from "../../ax25/connection/carrier.ts";
import { Condition } from "../../base/condition.ts";
import { AxError } from "../../base/errors.ts";
import { type RefusalLog, refusalLog } from "../../base/throttled_log.ts";
import { abortable, type WaitOptions, within } from "../../base/wait.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { PID_TEXT } from "../../ax25/frame/control.ts";
import { decodeFrame } from "../../ax25/frame/decode.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import type { EngineAnswerer, EngineRoute, EngineTerms } from "../common/link_engine.ts";
import { AgwLink } from "./link.ts";
import { LinkCounter } from "./link_counter.ts";
import { addressIn } from "./requests.ts";
import { Registrations } from "./registrations.ts";
import { type AgwSession, AgwTimeoutError } from "./session.ts";

/** The most links on one socket, those being called included. */
export const MAX_LINKS = 256;
/** An engine gives a call up when its retries run out. This is for one that never says so. */
const CALL_TIMEOUT_MS = 5 * 60_000;

type Ends = Omit<EngineRoute, "via">;

/** A call that waits for the engine's notice. */
interface Call {
  answered(): void;
  failed(error: Error): void;
}

/** The links on one socket: makes and takes calls, and finds the link that a message is for. */
export class AgwLinks {
  readonly registrations: Registrations;
  readonly counter: LinkCounter;

  readonly #session: AgwSession;
  readonly #answerer: EngineAnswerer;
  readonly #notice: (message: string) => void;
  readonly #logRefusal: RefusalLog;
  readonly #links = new Map<string, AgwLink>();
  readonly #calls = new Map<string, Call>();
  readonly #condition = new Condition();
  /** A notice has no path, but with raw monitoring on, the frame that caused it comes first. */
  #lastCall: { key: string; via: Address[] } | undefined;

  constructor(session: AgwSession, answerer: EngineAnswerer, notice: (message: string) => void) {
    this.#session = session;
    this.#answerer = answerer;
    this.#notice = notice;
    this.#logRefusal = refusalLog(notice, session.clock);
    this.registrations = new Registrations(session);
    this.counter = new LinkCounter(session);
    session.listen((message) => this.#receive(message));
    session.closed.then((failure) => {
      for (const link of this.all) link.end("lost");
      const error = new AxError(`lost the engine: ${failure?.message ?? "it was closed"}`);
      for (const call of this.#calls.values()) call.failed(error);
    });
  }

  get all(): AgwLink[] {
    return [...this.#links.values()];
  }

  find(ends: Ends): AgwLink | undefined {
    return this.#links.get(keyOf(ends));
  }

  async call(
    route: EngineRoute,
    terms: EngineTerms,
    { pid = PID_TEXT, signal }: WaitOptions & { pid?: number } = {},
  ): Promise<AgwLink> {
    const { channel: port, local, remote, via } = route;
    const key = keyOf(route);
    const hold = this.registrations.hold(port, local);
    try {
      await abortable(hold.ready, signal);
      // A link that was aborted may still wait for the engine to confirm its end.
      await this.#condition.until(() => this.find(route)?.connection.state !== "closed", signal);
      if (this.#links.has(key) || this.#calls.has(key)) {
        throw new AxError(`${local} has a link to ${remote} already; call from another SSID`);
      }
      if (this.#isFull) throw new AxError(`${MAX_LINKS} links are open on the engine already`);
      const { promise, resolve, reject } = Promise.withResolvers<AgwLink>();
      const call = { answered: () => resolve(this.#add(route, terms, false, pid)), failed: reject };
      this.#calls.set(key, call);
      const kind = via.length > 0 ? "v" : pid === PID_TEXT ? "C" : "c";
      const data = kind === "v" ? encodeVia(via.map(String)) : undefined;
      this.#session.send({ kind, port, pid, from: `${local}`, to: `${remote}`, data }).catch(
        reject,
      );
      return await within(this.#session.clock, CALL_TIMEOUT_MS, abortable(promise, signal), () => {
        throw new AgwTimeoutError("connect", kind, CALL_TIMEOUT_MS);
      }).catch((error) => {
        if (this.#calls.get(key) === call && this.#calls.delete(key)) this.#hangUp(route);
        promise.then((link) => link.connection.abort(), () => {});
        throw error;
      });
    } finally {
      hold.release();
    }
  }

  get #isFull(): boolean {
    return this.#links.size + this.#calls.size >= MAX_LINKS;
  }

  #receive(message: AgwMessage): void {
    const { kind, port: channel, data } = message;
    if (kind === "K") return this.#heard(channel, data);
    if (kind !== "C" && kind !== "D" && kind !== "d") return;
    const ends = { channel, local: addressIn(message.to), remote: addressIn(message.from) };
    const link = this.find(ends);
    if (kind === "D") return link?.receive(message);
    const call = this.#calls.get(keyOf(ends));
    this.#calls.delete(keyOf(ends));
    const { notice } = decodeNotice(data);
    if (kind === "d") {
      const timedOut = notice === "timed-out";
      link?.end(timedOut ? "lost" : "remote");
      call?.failed(new ConnectionError(timedOut ? "no-answer" : "refused", `${ends.remote}`));
    } else if (call) {
      call.answered();
    } else if (!link?.restart()) {
      // Dire Wolf 1.6 goes on with a call that was given up.
      if (notice === "outgoing" || !this.#offer(ends)) this.#hangUp(ends);
    }
  }

  #heard(channel: number, data: Uint8Array): void {
    const frame = decodeFrame(decodeRaw(data));
    if (!(frame instanceof Frame)) return;
    const key = keyOf({ channel, local: frame.dest, remote: frame.src });
    this.#links.get(key)?.heard();
    if (frame.type !== "SABM" && frame.type !== "SABME") return;
    this.#lastCall = { key, via: frame.via.map((hop) => hop.address) };
  }

  #offer(ends: Ends): boolean {
    if (this.#isFull) this.#logRefusal(ends.remote, `${MAX_LINKS} links on the engine`);
    if (this.#isFull || !ends.remote.legal) return false;
    const route = { ...ends, via: this.#lastCall?.key === keyOf(ends) ? this.#lastCall.via : [] };
    this.#answerer(route, (terms) => this.#add(route, terms, true, PID_TEXT));
    return this.#links.has(keyOf(ends));
  }

  #add(route: EngineRoute, terms: EngineTerms, incoming: boolean, pid: number): AgwLink {
    const hold = this.registrations.hold(route.channel, route.local);
    const onEnd = (): void => {
      this.#links.delete(keyOf(route));
      hold.release();
      this.#condition.changed();
    };
    const shared = { session: this.#session, counter: this.counter, notice: this.#notice };
    const link = new AgwLink({ ...shared, route, terms, incoming, pid, onEnd });
    this.#links.set(keyOf(route), link);
    return link;
  }

  #hangUp({ channel, local, remote }: Ends): void {
    this.#session.post({ kind: "d", port: channel, from: `${local}`, to: `${remote}` });
  }
}

function keyOf({ channel, local, remote }: Ends): string {
  return `${local}>${remote} ${channel}`;
}
