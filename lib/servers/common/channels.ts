import type { Connection } from "../../ax25/connection/connection.ts";
import { type RefusalLog, refusalLog } from "../../base/throttled_log.ts";
import type { CallHandler } from "../../ax25/connection/serve.ts";
import type { Address, AddressLike } from "../../ax25/frame/address.ts";
import { KISS_CHANNELS } from "../../ax25/framing/kiss.ts";
import { PortNumbers } from "../../station/port_numbers.ts";
import type { IncomingCall } from "../../station/listeners.ts";
import type { Port } from "../../station/port.ts";
import type { ConnectOptions } from "../../station/options.ts";
import type { Station } from "../../station/station.ts";
import type { Subscription } from "../../station/subscription.ts";

/** The names of the ports that a station has or had, by channel. It outlives any one listener. */
class ChannelNames {
  readonly names: string[] = [];
}

/**
 * The ports that a listener offers. KISS and AGW have few places for them, so there they are
 * channels from 0, in the order of their numbers. A port keeps its channel while the station runs,
 * so that a reload cannot put a client on another radio. One that has gone leaves a gap.
 */
export class Channels {
  /** What the other servers' clients know the ports by, as the node's users do. */
  readonly numbers: PortNumbers;

  readonly #station: Station;
  readonly #chosen: readonly string[] | undefined;
  readonly #server: string;
  readonly #logRefusal: RefusalLog;

  /**
   * `chosen` names the ports to offer, in order. It defaults to all but those marked `sysop`,
   * whose far end may trust whoever calls. The server's name is shown with its clients' sessions.
   */
  constructor(
    station: Station,
    chosen?: readonly string[],
    server: { name: string; log(message: string): void } = { name: "host", log(): void {} },
  ) {
    this.#server = server.name;
    this.#logRefusal = refusalLog(server.log, station.clock);
    this.#station = station;
    this.#chosen = chosen;
    this.numbers = station.services.get(PortNumbers);
    assignChannels(station);
  }

  /** The name for each channel, those of gaps included. */
  get names(): readonly string[] {
    return this.#chosen ?? assignChannels(this.#station);
  }

  port(channel: number): Port | undefined {
    const name = this.names[channel];
    return this.#isWithheld(name) ? undefined : this.#station.ports.get(name);
  }

  /** Undefined for a port that is not offered. */
  channelOf(name: string): number | undefined {
    const channel = this.names.indexOf(name);
    return channel < 0 || this.#isWithheld(name) ? undefined : channel;
  }

  offers(name: string): boolean {
    return this.channelOf(name) !== undefined;
  }

  /** Answers calls to a client's address, on the offered ports alone, while it has room. */
  listen(
    handler: CallHandler,
    call: Address,
    accept: (call: IncomingCall) => boolean,
  ): Subscription {
    const station = this.#station;
    return station.listen((caller) => handler(this.hold(caller)), {
      call,
      ports: this.#chosen?.filter((name) => station.ports.has(name)),
      accept: (incoming): boolean => {
        if (!this.offers(incoming.port.name)) return false;
        if (accept(incoming)) return true;
        this.#logRefusal(incoming.remote, "the client takes no more calls");
        return false;
      },
    });
  }

  /** Calls out for a client. */
  async connect(dest: AddressLike, options: ConnectOptions): Promise<Connection> {
    return this.hold(await this.#station.connect(dest, options));
  }

  /** The offered port of a name or a number, or with neither the first gateway. */
  find(wanted?: string): Port | undefined {
    if (wanted === undefined) {
      return this.names.map((_, channel) => this.port(channel)).find((port) => port?.gateway);
    }
    const port = this.numbers.find(wanted);
    return port && this.offers(port.name) ? port : undefined;
  }

  /** Marks a session as that of one of this listener's clients. */
  hold(connection: Connection): Connection {
    return this.#station.sessions.heldBy(this.#server, connection);
  }

  #isWithheld(name: string): boolean {
    return !this.#chosen && this.#station.ports.get(name)?.sysop === true;
  }
}

function assignChannels(station: Station): readonly string[] {
  const { names } = station.services.get(ChannelNames);
  if (station.ports.keys().every((name) => names.includes(name))) return names;
  for (const { name } of station.services.get(PortNumbers).all) {
    if (names.includes(name)) continue;
    // A gap is filled only when KISS has no fresh channel left.
    const gap = names.length < KISS_CHANNELS ? -1 : names.findIndex((n) => !station.ports.has(n));
    names[gap < 0 ? names.length : gap] = name;
  }
  return names;
}
