import { portName } from "../../protocols/records/batch.ts";
import { NO_BYTES, toBytes } from "../../base/bytes.ts";
import { messageOf, UsageError } from "../../base/errors.ts";
import { Inbox } from "../../base/inbox.ts";
import { RecentMap } from "../../base/recent_map.ts";
import { BadFrame, Frame } from "../../ax25/frame/frame.ts";
import type { InterfaceContext, StationInterface, StationReception } from "../common/interface.ts";
import type { PortUrl } from "../../net/port_url.ts";
import { type Broker, type BrokerAccess, hasWildcard, parseBroker } from "./broker.ts";
import { keysOf, readRecord } from "./records.ts";
import { type Message, Session } from "./session.ts";

const MAX_UNREAD = 8192;
const MAX_SITES = 1024;
/** For how many seconds the broker keeps what a watcher misses. */
const WATCH_SESSION_EXPIRY_S = 600;

/** Frames through a broker: both ways on one topic, or from all the topics of a wildcard. */
export class MqttInterface implements StationInterface {
  readonly send?: (frame: Uint8Array, channel: number) => Promise<void>;

  readonly #broker: Broker;
  readonly #watches: boolean;
  /** It stays the same, so that the broker knows us again after a break. */
  readonly #clientId = `ax-${crypto.getRandomValues(new Uint8Array(10)).toHex()}`;
  readonly #statuses = new RecentMap<string, string>(MAX_SITES);
  #inbox = new Inbox<StationReception>(MAX_UNREAD);
  #context: InterfaceContext | undefined;
  #session: Session | undefined;

  constructor(url: PortUrl, access: BrokerAccess) {
    const { topic } = this.#broker = parseBroker(url, access);
    if (topic === "") {
      throw new UsageError(`${url.scheme}: needs a topic, as in ${url.scheme}://broker/ax/#`);
    }
    this.#watches = hasWildcard(topic);
    if (this.#watches) return;
    this.send = async (frame, channel): Promise<void> => {
      const payload = toBytes(`{"port":"${channel}","raw":"${frame.toHex()}"}`);
      if (await this.#session?.publish({ topic, payload }, 0) !== false) return;
      const message = "a frame is longer than the broker takes; lower paclen";
      this.#context?.dropped("oversize", { channel, message });
    };
  }

  async open(context: InterfaceContext): Promise<void> {
    const { clock, signal } = this.#context = context;
    const inbox = this.#inbox = new Inbox(MAX_UNREAD);
    const session = this.#session = await Session.open(this.#broker, {
      clock,
      signal,
      clientId: this.#clientId,
      // A late frame is welcome to a watcher, and would only confuse a link.
      keepFor: this.#watches ? WATCH_SESSION_EXPIRY_S : 0,
      received: (message): void => this.#take(message, context),
    });
    session.ended.addEventListener("abort", () => inbox.fail(session.ended.reason));
    await session.subscribe(this.#broker.topic, this.#watches ? 1 : 0);
  }

  receive(): AsyncIterable<StationReception> {
    return this.#inbox;
  }

  async close(): Promise<void> {
    this.#inbox.end();
    await this.#session?.close();
  }

  #take({ topic, payload, retain }: Message, { notice, dropped }: InterfaceContext): void {
    const { site, status, src, raw } = keysOf(payload);
    const name = typeof site === "string" ? portName(site) : undefined;
    if (name !== undefined && (status === "online" || status === "offline")) {
      if (this.#statuses.get(name) !== status) notice(`${name} is ${status}`);
      this.#statuses.set(name, status);
    }
    // A request to transmit has not been on the air, and the site reports it when it has.
    if (retain || (src ?? raw) === undefined || /\/transmit\/[^/]+$/.test(topic)) return;
    const source = name ?? (this.#watches ? portName(topic) : undefined);
    if (!this.#inbox.push(receptionOf(payload, source))) dropped("overflow");
  }
}

/** A record with a `source` reports traffic at another site. Any other is a frame for this port. */
function receptionOf(payload: Uint8Array, source: string | undefined): StationReception {
  try {
    const { frame, port, channel, time, dir } = readRecord(payload);
    if (source !== undefined) return { frame, time, dir, origin: `${source}/${port}` };
    // The port follows its links, and so knows better which modulus a frame has.
    return { frame: frame instanceof Frame && frame.raw || frame, channel };
  } catch (error) {
    return { frame: new BadFrame(`bad record: ${messageOf(error)}`, NO_BYTES), origin: source };
  }
}
