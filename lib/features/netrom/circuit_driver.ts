import { Alarm } from "../../base/alarm.ts";
import type { Carrier, CarrierEvents } from "../../ax25/connection/carrier.ts";
import type { Clock } from "../../base/clock.ts";
import { Connection, type ConnectionEnds } from "../../ax25/connection/connection.ts";
import type { Address } from "../../ax25/frame/address.ts";
import type { Circuit, CircuitEnd, CircuitEvent } from "../../protocols/netrom/circuit.ts";
import type { Connect, NetworkHeader, Transport } from "../../protocols/netrom/packet.ts";
import type { Report } from "../../station/events.ts";
import { reportConnected, reportEnded } from "../../station/link_ends.ts";

export interface CircuitDriverOptions {
  readonly circuit: Circuit;
  readonly ends: Omit<ConnectionEnds, "sysop">;
  /** The node at the far end. */
  readonly node: Address;
  readonly clock: Clock;
  readonly report: Report;
  readonly send: (packet: Transport) => void;
  /** Told of each event of the circuit, before the connection is. */
  readonly onEvent: (event: CircuitEvent) => void;
}

/** Runs one circuit on a clock, and carries a `Connection` on it. */
export class CircuitDriver implements Carrier {
  readonly connection: Connection;
  readonly circuit: Circuit;
  readonly node: Address;
  readonly ended: Promise<CircuitEnd>;
  /** Whether the circuit has come up. */
  isUp = false;
  /** The request that was accepted, if the far node called. */
  request: NetworkHeader & Connect | undefined;
  /** The origin of the far end's data, once it is known. LinBPQ's apps use the node's callsign. */
  origin: Address | undefined;

  readonly #options: CircuitDriverOptions;
  readonly #alarm: Alarm;
  readonly #end: (reason: CircuitEnd) => void;
  #events: CarrierEvents | undefined;

  constructor(options: CircuitDriverOptions) {
    const { circuit, ends, node, clock } = this.#options = options;
    this.circuit = circuit;
    this.node = node;
    const { promise, resolve } = Promise.withResolvers<CircuitEnd>();
    this.ended = promise;
    this.#end = resolve;
    this.#alarm = new Alarm(clock, () => this.drive(() => this.#transmit()));
    // Any node can claim any user, so nobody who comes this way is trusted.
    this.connection = new Connection({ ...ends, sysop: false }, (events) => {
      this.#events = events;
      return this;
    });
  }

  get unsent(): number {
    return this.circuit.sender.unsent;
  }

  get unacknowledged(): number {
    return this.circuit.sender.unacknowledged;
  }

  send(bytes: Uint8Array): void {
    this.circuit.write(bytes, this.#options.clock.now());
    this.#alarm.set(this.circuit.deadline);
  }

  setBusy(busy: boolean): void {
    this.circuit.setBusy(busy);
    this.#alarm.set(this.circuit.deadline);
  }

  hangUp(): void {
    this.drive((circuit, now) => circuit.hangUp(now));
  }

  drop(): void {
    this.drive((circuit) => circuit.end("local"));
  }

  /** Applies an action to the circuit, handles the resulting events and resets the timer. */
  drive(action: (circuit: Circuit, now: number) => void): void {
    const { circuit } = this;
    action(circuit, this.#options.clock.now());
    if (circuit.state === "closed") this.#transmit();
    for (const event of circuit.takeEvents()) this.#handle(event);
    this.#events?.progressed();
    this.#alarm.set(circuit.deadline);
  }

  #transmit(): void {
    const packets = this.circuit.transmit(this.#options.clock.now());
    // A stall may change the route that they take.
    for (const event of this.circuit.takeEvents()) this.#handle(event);
    for (const packet of packets) this.#options.send(packet);
  }

  #handle(event: CircuitEvent): void {
    const { onEvent, report } = this.#options;
    onEvent(event);
    if (event.type === "connected") {
      this.isUp = true;
      reportConnected(this.connection, report, this.#where);
    } else if (event.type === "data") {
      this.#events?.received(event.data);
    } else if (event.type === "ended") {
      const { reason } = event;
      const why = reason === "refused" || reason === "no-answer" ? "lost" : reason;
      if (this.isUp) reportEnded(this.connection, why, report, this.#where);
      this.#events?.ended(why);
      this.#end(reason);
    }
  }

  get #where(): string {
    return this.connection.incoming ? `NET/ROM from ${this.node}` : "NET/ROM";
  }
}
