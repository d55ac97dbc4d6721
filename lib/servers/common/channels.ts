import type { Connection } from "../../ax25/connection/connection.ts";
import { type RefusalLog, refusalLog } from "../../base/throttled_log.ts";
import type { CallHandler } from "../../ax25/connection/serve.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { PortNumbers } from "../../station/port_numbers.ts";
import type { IncomingCall } from "../../station/listeners.ts";
import type { Port } from "../../station/port.ts";
import type { Station } from "../../station/station.ts";
import type { Subscription } from "../../station/subscription.ts";
import { type Destination, dial, type DialOptions } from "../../station/dialler.ts";

/** The ports that a listener offers, which KISS and AGW clients know as channels from 0. */
export class Channels {
  /** The node's port numbers, which TNC2, WA8DED and RHP clients use. */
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
    // Fixes the channels now, before a reload can change the ports.
    this.numbers.channels();
  }

  /** The name for each channel, those of gaps included. */
  get names(): readonly string[] {
    return this.#chosen ?? this.numbers.channels();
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
  dial(destination: Destination, options: DialOptions): Promise<Connection> {
    return dial(this.#station, destination, { ...options, holder: this.#server });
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
