import { type Packet, passesFilter } from "../../ax25/packet.ts";
import { ByteWriter } from "../../base/byte_writer.ts";
import { concat, toBytes } from "../../base/bytes.ts";
import { messageOf } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { parseBroker } from "../../ports/mqtt/broker.ts";
import type { Message } from "../../ports/mqtt/session.ts";
import { parsePortUrl } from "../../net/port_url.ts";
import type { StationEvent } from "../../station/events.ts";
import type { Station } from "../../station/station.ts";
import type { Subscription } from "../../station/subscription.ts";
import { parseFilter } from "../../analysis/text/filter.ts";
import { jsonWriter } from "../../analysis/text/json.ts";
import { throttledLog } from "../../base/throttled_log.ts";
import { Publisher } from "./publisher.ts";
import type { MqttSettings } from "./descriptor.ts";
import { transmitter } from "./transmit.ts";

const DEFAULT_PREFIX = "ax";
/** Notices and errors are not published, since they may hold file names and what callers wrote. */
const PRIVATE_EVENTS: readonly StationEvent["type"][] = ["notice", "error"];

/** Publishes a station's frames and events. It starts at once, and runs until closed. */
export class MqttService {
  readonly #station: Station;
  readonly #settings: MqttSettings;
  /** What all its topics start with. */
  readonly #root: string;
  readonly #publisher: Publisher;
  readonly #watching: Subscription;
  readonly #writer = jsonWriter();
  readonly #out = new ByteWriter();

  constructor(station: Station, settings: MqttSettings, log: (message: string) => void) {
    const { site, buffer, transmit } = settings;
    const broker = parseBroker(parsePortUrl(settings.url), settings);
    const root = this.#root = `${broker.topic.replace(/\/+$/, "") || DEFAULT_PREFIX}/${site}`;
    const status = (status: string): Message => ({
      topic: `${root}/status`,
      payload: toBytes(JSON.stringify({ site, status })),
      retain: true,
    });
    const send = transmit ? transmitter(station, transmit) : undefined;
    const complain = throttledLog(log, station.clock);
    this.#station = station;
    this.#settings = settings;
    this.#publisher = new Publisher(broker, {
      clock: station.clock,
      // With a fixed ID, a new connection replaces a dead one, whose will cannot then come late.
      clientId: root.replaceAll("/", ":"),
      buffer,
      online: status("online"),
      offline: status("offline"),
      subscription: send && `${root}/transmit/+`,
      received: (message): void =>
        void send?.(message).catch((error) => complain(`not sent: ${printable(messageOf(error))}`)),
      log,
    });
    const filter = settings.filter === undefined ? undefined : parseFilter(settings.filter);
    this.#watching = station.router.watch((packet) => {
      // Publishing a frame that came from another site would make a loop.
      if (packet.origin !== undefined || !this.#covers(packet.port)) return;
      if (passesFilter(filter, packet)) this.#publishFrame(packet);
      else this.#writer.skip?.(packet);
    });
  }

  tell({ type, port, message }: StationEvent): void {
    if (PRIVATE_EVENTS.includes(type) || port !== undefined && !this.#covers(port)) return;
    const time = new Date(this.#station.clock.wallTime()).toISOString();
    const record = { site: this.#settings.site, time, port, event: type, message };
    const payload = toBytes(JSON.stringify(record));
    this.#publisher.publish({ topic: `${this.#root}/events`, payload });
  }

  close(): Promise<void> {
    this.#watching.close();
    return this.#publisher.close();
  }

  #covers(port: string): boolean {
    return this.#settings.ports?.includes(port) ?? true;
  }

  #publishFrame(packet: Packet): void {
    this.#writer.write(this.#out, packet);
    const line = this.#out.take();
    if (line.length === 0) return;
    this.#publisher.publish({
      topic: `${this.#root}/frames/${packet.port}/${packet.dir ?? "rx"}`,
      payload: concat([toBytes(`{"site":"${this.#settings.site}",`), line.subarray(1, -1)]),
    });
  }
}
