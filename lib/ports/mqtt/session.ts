import { Buffer } from "node:buffer";
import { Socket } from "node:net";
import type { IClientOptions, MqttClient } from "mqtt";
import { AxError, codeOf, fileError } from "../../base/errors.ts";
import { printable, unescapeBytes } from "../../base/printable.ts";
import { networkProblem } from "../../net/tcp.ts";
import type { Clock } from "../../base/clock.ts";
import { formatDuration } from "../../base/duration.ts";
import { abortable, within } from "../../base/wait.ts";
import { TRANSPORT_TIMEOUT_MS } from "../../base/streams.ts";
import type { Broker } from "./broker.ts";

const KEEP_ALIVE_SECONDS = 30;
/** The broker does not send us longer packets. The record of the longest frame is shorter. */
const MAX_PACKET = 128 * 1024;
/** How many messages the broker may have on their way to us. It drops a burst that has to wait. */
const RECEIVE_WINDOW = 8192;
/** How long closing waits for DISCONNECT to be sent. */
const DISCONNECT_TIMEOUT_MS = 1000;

const CLOSED = "the broker closed the connection";

const LOGIN_REFUSED = "the broker refuses the login; check user and password";
const WRONG_VERSION = "the broker does not speak MQTT 5";

/** By the reason code of MQTT, or the system's name for the failure. */
const PROBLEMS: Readonly<Record<string | number, string>> = {
  1: WRONG_VERSION,
  132: WRONG_VERSION,
  134: LOGIN_REFUSED,
  135: LOGIN_REFUSED,
  139: "the broker is shutting down",
  142: "another station has taken its place; give each its own site",
  ECONNREFUSED: "connection refused; is the broker running on that port?",
  ECONNRESET: CLOSED,
  EPIPE: CLOSED,
};

function problemOfReason(reason: number | undefined): string {
  return PROBLEMS[reason ?? 0] ?? CLOSED;
}

function reasonOf(error: unknown): number | undefined {
  const code = error instanceof Error && "code" in error ? error.code : undefined;
  return typeof code === "number" ? code : undefined;
}

/** Why a connection failed, in plain words. */
function problemOf(error: unknown): string {
  const message = printable(networkProblem(error).split("\n")[0]);
  const known = PROBLEMS[reasonOf(error) ?? codeOf(error) ?? ""];
  if (known) return known;
  if (/keepalive timeout/i.test(message)) return "the broker has stopped answering";
  if (/altnames|NotValidForName/i.test(message)) {
    return "its certificate is for another name; use that name in the URL";
  }
  if (/self.signed|unable to (verify|get)|UnknownIssuer/i.test(message)) {
    return "its certificate is not trusted; give its authority's as ca";
  }
  if (/certificate.?required/i.test(message)) return "it wants a certificate; give cert and key";
  return message;
}

export interface Message {
  readonly topic: string;
  readonly payload: Uint8Array;
  /** Whether the broker keeps it for later subscribers, or has kept it for us. */
  readonly retain?: boolean;
}

interface SessionOptions {
  readonly clock: Clock;
  /** Ends the wait to connect. */
  readonly signal: AbortSignal;
  readonly clientId: string;
  /** What the broker publishes if we vanish. */
  readonly will?: Message;
  /** For how many seconds the broker keeps messages for us while we are away. */
  readonly keepFor?: number;
  received(message: Message): void;
}

/**
 * One connection to a broker. Reconnecting is left to the owner, because the package would queue
 * without limit in between.
 */
export class Session {
  readonly #client: MqttClient;
  readonly #clock: Clock;
  readonly #ended = new AbortController();

  private constructor(client: MqttClient, { clock, received }: SessionOptions, tls: boolean) {
    this.#client = client;
    this.#clock = clock;
    let closed = `${CLOSED}; does that port ${
      tls ? "speak TLS, or want a cert" : "need mqtts://"
    }?`;
    client.on("connect", () => closed = CLOSED);
    client.on("error", (cause) => {
      const problem = problemOf(cause);
      this.#end(problem === CLOSED ? closed : problem, cause);
    });
    client.on("disconnect", ({ reasonCode }) => this.#end(problemOfReason(reasonCode)));
    client.on("close", () => this.#end(closed));
    client.on("message", (topic, payload, { retain }) => {
      if (!this.ended.aborted) received({ topic, payload: new Uint8Array(payload), retain });
    });
    if (client.stream instanceof Socket) client.stream.setNoDelay(true);
  }

  static async open(broker: Broker, options: SessionOptions): Promise<Session> {
    const { default: mqtt } = await import("mqtt");
    const client = mqtt.connect(await clientOptions(broker, options));
    const session = new Session(client, options, broker.tls);
    const connected = new Promise((resolve) => client.once("connect", resolve));
    try {
      await abortable(session.#withTimeout(connected), options.signal);
      return session;
    } catch (error) {
      session.#end(CLOSED);
      throw error;
    }
  }

  /** Aborted, with the cause, when the connection is over. */
  get ended(): AbortSignal {
    return this.#ended.signal;
  }

  /** How many messages the broker lets us leave unconfirmed. The package does not keep to it. */
  get window(): number {
    return this.#client.serverProperties?.receiveMaximum ?? Infinity;
  }

  /** What we publish ourselves does not come back. */
  async subscribe(topic: string, qos: 0 | 1): Promise<void> {
    await this.#withTimeout(this.#client.subscribeAsync(topic, { qos, nl: true })).catch(
      (cause) => {
        this.ended.throwIfAborted();
        throw new AxError(`the broker refuses a subscription to ${printable(topic)}`, { cause });
      },
    );
  }

  /** False means that it is too long for the broker or, with QoS 1, that the broker says no. */
  async publish({ topic, payload, retain }: Message, qos: 0 | 1): Promise<boolean> {
    this.ended.throwIfAborted();
    const sent = this.#client.publishAsync(topic, Buffer.from(payload), { qos, retain });
    try {
      await this.#withTimeout(sent, KEEP_ALIVE_SECONDS * 1000);
      return true;
    } catch (error) {
      if (reasonOf(error) === undefined) this.ended.throwIfAborted();
      return false;
    }
  }

  /** Sends DISCONNECT, so that the broker publishes no will and keeps nothing for us. */
  async close(): Promise<void> {
    if (this.ended.aborted) return;
    const leaving = this.#client.endAsync(false, { properties: { sessionExpiryInterval: 0 } });
    await within(this.#clock, DISCONNECT_TIMEOUT_MS, leaving.catch(() => {}), () => {});
    this.#end(CLOSED);
  }

  #withTimeout<T>(answer: Promise<T>, limit: number = TRANSPORT_TIMEOUT_MS): Promise<T> {
    return within(this.#clock, limit, abortable(answer, this.ended), () => {
      this.#end(`no answer in ${formatDuration(limit)}; check the address and any firewall`);
      throw this.ended.reason;
    });
  }

  #end(problem: string, cause?: unknown): void {
    if (this.ended.aborted) return;
    this.#ended.abort(new AxError(problem, { cause }));
    this.#client.end(true);
    // `end(true)` has no effect while a graceful end is pending.
    this.#client.stream.destroy();
  }
}

async function clientOptions(
  { hostname, port, tls, user, password, ca, cert, key }: Broker,
  { clientId, will, keepFor = 0 }: SessionOptions,
): Promise<IClientOptions> {
  return {
    protocol: tls ? "mqtts" : "mqtt",
    protocolVersion: 5,
    hostname,
    port,
    clientId,
    username: user ?? (password === undefined ? undefined : ""),
    password: password === undefined ? undefined : Buffer.from(unescapeBytes(password)),
    ca: await readPem(ca),
    cert: await readPem(cert),
    key: await readPem(key),
    clean: keepFor === 0,
    properties: {
      sessionExpiryInterval: keepFor,
      maximumPacketSize: MAX_PACKET,
      receiveMaximum: RECEIVE_WINDOW,
    },
    will: will && { ...will, payload: Buffer.from(will.payload), qos: 1 },
    keepalive: KEEP_ALIVE_SECONDS,
    reconnectPeriod: 0,
    resubscribe: false,
    queueQoSZero: false,
    // Its table of every 16-bit number takes 9 MB.
    writeCache: false,
  };
}

async function readPem(path: string | undefined): Promise<string | undefined> {
  if (path === undefined) return undefined;
  const pem = await Deno.readTextFile(path).catch((cause) => {
    throw fileError("read", path, cause);
  });
  if (pem.includes("-----BEGIN ")) return pem;
  throw new AxError(`${path} is not a PEM file`);
}
