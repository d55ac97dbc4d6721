import { NO_BYTES } from "../../base/bytes.ts";
import type { ConnectionError } from "../../ax25/connection/carrier.ts";
import { CircuitReceiver } from "./circuit_receiver.ts";
import { CircuitSender } from "./circuit_sender.ts";
import type { CircuitId, Connect, ConnectAck, Transport } from "./packet.ts";
import type { NetRomSettings } from "./settings.ts";

/** Why a circuit ended, or never came up. */
export type CircuitEnd = ConnectionError["reason"];

export type CircuitEvent =
  | { readonly type: "connected" }
  | { readonly type: "data"; readonly data: Uint8Array }
  /** Our packets seem to be lost: the peer is silent or, if `heard`, keeps resending. */
  | { readonly type: "stalled"; readonly heard: boolean }
  | { readonly type: "ended"; readonly reason: CircuitEnd };

type CircuitSettings = Pick<
  NetRomSettings,
  "window" | "timeout" | "retries" | "ackdelay" | "idle" | "ttl"
>;

/** After this much silence, the peer is asked whether it still has the circuit. */
const KEEP_ALIVE_MS = 14 * 60_000;
/** The longest timeout that is taken from a caller or offered to a peer. */
const MAX_OFFERED_TIMEOUT_MS = 300_000;

/**
 * One transport circuit, with no I/O and no clock. After any call, and when its `deadline` comes,
 * the owner calls `transmit` for the packets to send, and `takeEvents` for what has happened.
 */
export class Circuit {
  readonly mine: CircuitId;
  readonly sender: CircuitSender;
  /** The peer's index and ID for the circuit, once they are known. */
  yours: CircuitId = { index: 0, id: 0 };
  state: "calling" | "connected" | "releasing" | "closed" = "closed";

  readonly #settings: CircuitSettings;
  readonly #receiver = new CircuitReceiver();
  #out: Transport[] = [];
  #events: CircuitEvent[] = [];
  /** What is sent until it is answered, while calling or releasing. */
  #request: Transport | undefined;
  #reason: CircuitEnd = "local";
  #timeout: number;
  /** When the wait for an answer ends. */
  #retryAt = Infinity;
  #misses = 0;
  #retried = false;
  #heardAt = 0;
  #activeAt = 0;
  /** Whether the peer has sent data or an acknowledgement, and so knows that the circuit is up. */
  #isEstablished = false;
  /** When a connect request came for an established circuit, if the peer has been silent since. */
  #repeatedConnectAt: number | undefined;

  constructor(mine: CircuitId, settings: CircuitSettings, fragmentLength: number) {
    this.mine = mine;
    this.#settings = settings;
    this.#timeout = settings.timeout;
    this.sender = new CircuitSender(fragmentLength);
  }

  /** The wait for an answer, which the caller may have chosen. */
  get timeout(): number {
    return this.#timeout;
  }

  get deadline(): number {
    if (this.#out.length > 0) return -Infinity;
    if (this.state !== "connected") return this.#retryAt;
    const answerAt = this.#retryAt < Infinity ? this.#retryAt : this.#heardAt + KEEP_ALIVE_MS;
    return Math.min(answerAt, this.sender.readyAt, this.#receiver.deadline, this.#idleAt);
  }

  call(request: Pick<Connect, "user" | "node" | "service">, now: number): void {
    const timeout = Math.min(this.#timeout, MAX_OFFERED_TIMEOUT_MS);
    const { window } = this.#settings;
    this.state = "calling";
    this.#ask({ type: "connect", mine: this.mine, window, timeout, ...request }, now);
  }

  accept(request: Connect, now: number): void {
    const { mine, window, timeout = 0 } = request;
    if (timeout > 0 && timeout <= MAX_OFFERED_TIMEOUT_MS) this.#timeout = timeout;
    this.#connect(mine, window, now);
    this.#answer(request);
  }

  write(bytes: Uint8Array, now: number): void {
    if (bytes.length === 0) return;
    this.sender.write(bytes);
    this.#activeAt = now;
    if (this.state === "connected") this.#startTimer(now);
  }

  setBusy(busy: boolean): void {
    this.#receiver.setBusy(busy);
  }

  /** Resends what a failed link may have lost, at most once until the peer is next heard. */
  retry(): void {
    if (this.#retried || this.state === "closed") return;
    this.#retried = true;
    if (this.#request) this.#out.push(this.#request);
    else this.sender.resendAll();
  }

  /** Hangs up without waiting for data to be acknowledged. */
  hangUp(now: number, reason: CircuitEnd = "local"): void {
    if (this.state === "calling") this.end(reason);
    if (this.state !== "connected") return;
    // A peer that is also closing waits for this acknowledgement.
    if (this.#receiver.deadline < Infinity) this.#sendAck();
    [this.state, this.#reason] = ["releasing", reason];
    const incomplete = this.sender.unacknowledged > 0;
    this.#ask({ type: "disconnect", yours: this.yours, incomplete }, now);
  }

  /** Ends the circuit with a reset, which unlike a disconnect tells any peer of a failure. */
  reset(reason: CircuitEnd): void {
    if (this.state === "connected") this.#out.push({ type: "reset", mine: this.mine });
    this.end(reason);
  }

  /** Ends the circuit without telling the peer. */
  end(reason: CircuitEnd): void {
    if (this.state === "closed") return;
    this.#events.push({
      type: "ended",
      reason: this.state === "releasing" ? this.#reason : reason,
    });
    [this.state, this.#retryAt] = ["closed", Infinity];
  }

  receive(packet: Transport, now: number): void {
    this.#retried = false;
    if (this.state === "calling") {
      if (packet.type === "connect-ack") this.#receiveConnectAck(packet, now);
    } else if (packet.type === "disconnect") {
      this.#out.push({ type: "disconnect-ack", yours: this.yours });
      this.end(packet.incomplete || this.#receiver.lacksData ? "reset" : "remote");
    } else if (packet.type === "reset") {
      this.end("lost");
    } else if (packet.type === "connect") {
      this.#receiveRepeatedConnect(packet, now);
    } else if (this.state === "releasing") {
      if (packet.type === "disconnect-ack") this.end(this.#reason);
    } else if (packet.type === "info" || packet.type === "info-ack") {
      this.#isEstablished = true;
      this.#repeatedConnectAt = undefined;
      this.#receiveAck(packet, now);
      if (packet.type !== "info") return;
      if (packet.data.length > 0 && this.#receiver.isLatest(packet.ns)) {
        this.#events.push({ type: "stalled", heard: true });
      }
      for (const data of this.#receiver.take(packet.ns, packet.data, now + this.#ackDelay)) {
        this.#activeAt = now;
        this.#events.push({ type: "data", data });
      }
    }
  }

  transmit(now: number): Transport[] {
    if (this.state === "connected" && now >= this.#idleAt) this.hangUp(now, "idle");
    if (now >= this.#retryAt) this.#timedOut(now);
    if (this.state === "connected") {
      const { yours } = this;
      for (let fragment; (fragment = this.sender.take(now));) {
        this.#out.push({ type: "info", yours, ...fragment, ...this.#receiver.ackFields() });
      }
      this.#startTimer(now);
      if (now >= this.#receiver.deadline) this.#sendAck();
      if (this.#retryAt === Infinity && now >= this.#heardAt + KEEP_ALIVE_MS) {
        this.#sendKeepAlive(now);
      }
    }
    return this.#out.splice(0);
  }

  takeEvents(): CircuitEvent[] {
    return this.#events.splice(0);
  }

  #ask(request: Transport, now: number): void {
    this.#request = request;
    this.#retryAt = now + this.#timeout;
    this.#misses = 0;
    this.#out.push(request);
  }

  #answer({ timeout }: Connect): void {
    const { mine, yours, sender: { window } } = this;
    const initialTtl = timeout === undefined ? undefined : this.#settings.ttl;
    this.#out.push({ type: "connect-ack", yours, mine, window, initialTtl });
  }

  #receiveRepeatedConnect(request: Connect, now: number): void {
    if (!this.#isEstablished) {
      this.#events.push({ type: "stalled", heard: true });
      this.#answer(request);
      // The caller has ignored our disconnect, if it came before the answer.
      if (this.#request) this.#out.push(this.#request);
    } else if (this.#repeatedConnectAt === undefined) {
      // This is a late copy, or the peer has restarted and reuses the ID. An answer would join
      // its new circuit to our old sequence numbers. Only the old circuit replies to a check.
      this.#repeatedConnectAt = now;
      if (this.state === "connected" && this.#retryAt === Infinity) this.#sendKeepAlive(now);
    } else if (now - this.#repeatedConnectAt >= this.#timeout / 2) {
      this.end("reset");
    }
  }

  #receiveConnectAck({ mine, window = 1, choke }: ConnectAck & Transport, now: number): void {
    if (choke) this.end("refused");
    else this.#connect(mine, window, now);
  }

  #connect(yours: CircuitId, window: number, now: number): void {
    this.state = "connected";
    this.yours = yours;
    this.#request = undefined;
    this.#retryAt = Infinity;
    this.#misses = 0;
    this.#heardAt = now;
    this.#activeAt = now;
    this.sender.window = Math.max(1, Math.min(window, this.#settings.window));
    this.sender.guard.lifetime = this.#timeout;
    this.#receiver.window = this.sender.window;
    this.#events.push({ type: "connected" });
  }

  #receiveAck(packet: Transport & { readonly nr: number }, now: number): void {
    const { sender } = this;
    const confirmed = sender.acknowledge(packet.nr, packet.nak === true, now);
    if (confirmed === undefined) return;
    const wasChoked = sender.choked;
    sender.choked = packet.choke === true;
    this.#heardAt = now;
    if (confirmed > 0) this.#activeAt = now;
    // A peer that is busy drops what comes meanwhile.
    if (wasChoked && !sender.choked && packet.nak) sender.resendAll();
    if (confirmed === 0 && !sender.choked && !wasChoked && sender.awaitsPeer) return;
    this.#misses = 0;
    this.#retryAt = sender.awaitsPeer ? now + this.#timeout : Infinity;
  }

  #startTimer(now: number): void {
    if (this.sender.awaitsPeer) this.#retryAt = Math.min(this.#retryAt, now + this.#timeout);
  }

  #timedOut(now: number): void {
    this.#retryAt = now + this.#timeout;
    const isPaused = this.sender.choked && this.#misses === 0;
    if (!isPaused) this.#events.push({ type: "stalled", heard: false });
    if (++this.#misses >= this.#settings.retries) {
      this.reset(this.state === "calling" ? "no-answer" : "lost");
    } else if (this.#request) {
      this.#out.push(this.#request);
    } else if (!this.sender.awaitsPeer) {
      this.#sendKeepAlive(now);
    } else if (isPaused) {
      this.sender.probe();
    } else {
      // The packet that ended the pause may have been lost.
      this.sender.choked = false;
      this.sender.resendAll();
    }
  }

  /** An empty repeat of the last packet: every peer answers it, and none delivers it. */
  #sendKeepAlive(now: number): void {
    const repeat = { yours: this.yours, ns: this.sender.confirmed, data: NO_BYTES };
    this.#out.push({ type: "info", ...repeat, ...this.#receiver.ackFields() });
    this.sender.guard.repeated(repeat.ns, now);
    this.#retryAt = now + this.#timeout;
  }

  #sendAck(): void {
    this.#out.push({ type: "info-ack", yours: this.yours, ...this.#receiver.ackFields() });
  }

  get #ackDelay(): number {
    return Math.min(this.#settings.ackdelay, this.#timeout / 4);
  }

  get #idleAt(): number {
    return this.#settings.idle > 0 ? this.#activeAt + this.#settings.idle : Infinity;
  }
}
