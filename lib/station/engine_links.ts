import { ConnectionError } from "../ax25/connection/carrier.ts";
import type { Clock } from "../base/clock.ts";
import type { Connection } from "../ax25/connection/connection.ts";
import { AxError, UsageError } from "../base/errors.ts";
import { PID_TEXT } from "../ax25/frame/control.ts";
import type { EngineAnswerer, EngineLink, EngineTerms } from "../ports/common/link_engine.ts";
import type { Route } from "../ax25/link/outbox.ts";
import type { Admission } from "./admission.ts";
import { guarded, type Report } from "./events.ts";
import { disconnectInTime, reportConnected, reportEnded } from "./link_ends.ts";
import type { CallOptions } from "./link_table.ts";
import type { StationPort } from "./station_port.ts";

/** Two addresses, a control field and a PID. */
const I_FRAME_HEADER_BYTES = 16;

/** The links on those ports whose interface has a link layer of its own. */
export class EngineLinks {
  readonly #admission: Admission;
  readonly #clock: Clock;
  readonly #report: Report;
  readonly #ports = new Set<StationPort>();
  readonly #links = new Map<EngineLink, StationPort>();

  constructor(admission: Admission, clock: Clock, report: Report) {
    this.#admission = admission;
    this.#clock = clock;
    this.#report = report;
    admission.listeners.onChange.add(() => this.#ports.forEach((port) => this.#register(port)));
  }

  get connections(): Connection[] {
    return [...this.#links.keys()].map(({ connection }) => connection);
  }

  openPort(port: StationPort): void {
    if (!port.engine) return;
    this.#ports.add(port);
    port.onSettings.add(() => this.#register(port));
    this.#register(port);
  }

  async closePort(port: StationPort): Promise<void> {
    if (!this.#ports.delete(port)) return;
    await Promise.all(
      [...this.#links].filter(([, each]) => each === port).map(([link]) => {
        const { connection } = link;
        const ends = { hangUp: (): void => link.hangUp(), drop: (): void => link.drop() };
        return disconnectInTime(
          { connection, ended: connection.closed, ...ends },
          port,
          this.#clock,
        );
      }),
    );
    this.#register(port);
  }

  async connect(port: StationPort, route: Route, options: CallOptions): Promise<Connection> {
    const { engine, settings: { channel } } = port;
    if (!engine || channel === "all") throw new AxError(`cannot call on ${port.label}`);
    if ((options.pid ?? PID_TEXT) !== PID_TEXT) {
      throw new UsageError(`${port.name} carries only text, because it has links=engine`);
    }
    const via = route.via.map(({ address }) => address);
    const terms = this.#terms(port, `${route.remote}`, options.onReset);
    return this.#add(await engine.call({ ...route, channel, via }, terms, options), port);
  }

  #register(port: StationPort): void {
    const { channel } = port.settings;
    if (channel === "all") return;
    const answerer: EngineAnswerer = ({ local, remote, via }, accept): void => {
      const listener = this.#admission.listenerFor(local, port);
      if (!listener || !this.#admission.admits({ local, remote, via, port }, listener)) return;
      const connection = this.#add(accept(this.#terms(port, `${remote}`)), port);
      connection.closed.then(this.#admission.count(port, remote));
      this.#admission.serve(connection, port, listener);
    };
    const addresses = this.#ports.has(port) ? this.#admission.addressesOn(port) : [];
    port.engine?.answer(channel, addresses, answerer);
  }

  #terms(on: StationPort, peer: string, onReset?: () => void): EngineTerms {
    const { name: port, settings: { sysop, paclen, idle }, limit } = on;
    const maySend = (length: number): boolean => {
      if (limit.pause) return false;
      limit.sent(I_FRAME_HEADER_BYTES + length, true);
      return true;
    };
    const survives = (cause: string): boolean => {
      const message = `${port}: ${new ConnectionError("reset", peer).message}: ${cause}`;
      this.#report({ type: "reset", message, port });
      if (onReset) guarded(this.#report, "onReset", port, onReset);
      return onReset !== undefined;
    };
    return { port, sysop, paclen, idle, maySend, onReset: survives };
  }

  #add(link: EngineLink, port: StationPort): Connection {
    const { connection } = link;
    this.#links.set(link, port);
    this.#admission.sessions.open(connection, { type: "link" });
    reportConnected(connection, this.#report);
    connection.closed.then((reason) => {
      this.#links.delete(link);
      reportEnded(connection, reason, this.#report);
    });
    return connection;
  }
}
