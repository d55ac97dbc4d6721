import type { Clock } from "../base/clock.ts";
import type { Connection } from "../ax25/connection/connection.ts";
import type { Address } from "../ax25/frame/address.ts";
import type { Report } from "./events.ts";
import { type Bearer, Session, type SessionView } from "./session.ts";

/** Every caller, link and circuit that a station has, whatever carries it and whoever holds it. */
export class SessionList {
  readonly #clock: Clock;
  readonly #report: Report;
  readonly #ruleAgainst: (session: Session) => string | undefined;
  readonly #sessions = new Map<Connection, Session>();
  readonly #numbers = new WeakMap<Session, number>();
  /**
   * Outgoing calls that a rule forbade when they began. They were deliberate, so a reload spares
   * them.
   */
  readonly #exempt = new WeakSet<Session>();
  #lastNumber = 0;
  #changesUnderWay = 0;

  constructor(
    clock: Clock,
    ruleAgainst: (session: Session) => string | undefined,
    report: Report,
  ) {
    this.#ruleAgainst = ruleAgainst;
    this.#clock = clock;
    this.#report = report;
  }

  /** The oldest first, with each onward call as a session of its own. */
  get all(): Session[] {
    return [...this.#sessions.values()].filter(({ isOpen }) => isOpen);
  }

  /** Adds a connection until it has ended. If it is listed already, this gives its session. */
  open(connection: Connection, bearer: Bearer = { type: "host" }): Session {
    let session = this.#sessions.get(connection);
    if (session) return session;
    session = new Session(connection, bearer, this.#clock.wallTime());
    this.#sessions.set(connection, session);
    if (!connection.incoming && this.#ruleAgainst(session)) this.#exempt.add(session);
    connection.closed.then(() => this.#sessions.delete(connection));
    return session;
  }

  /** Names the server that a connection is for, and gives the connection back. */
  heldBy(holder: string, connection: Connection): Connection {
    const session = this.#sessions.get(connection);
    if (session) session.holder = holder;
    return connection;
  }

  /**
   * The sessions as rows, the oldest first. An onward call is part of its user's row, unless it
   * leaves by a port that is not to be shown.
   */
  views(
    shows: (session: Session) => boolean = () => true,
    showsPort: (port: string) => boolean = () => true,
  ): SessionView[] {
    return this.#numbered().filter(([, session]) => shows(session)).map(([number, session]) => {
      const port = session.onward?.port;
      const view = session.view(number);
      return port === undefined || showsPort(port) ? view : { ...view, to: undefined };
    });
  }

  /** The session with a number, or all those of a callsign. Without an SSID it means any. */
  find(name: string): Session[] {
    if (/^\d+$/.test(name)) {
      return this.#numbered().filter(([number]) => number === Number(name)).map(([, each]) => each);
    }
    const wanted = name.toUpperCase();
    const fits = ({ call, ssid }: Address): boolean =>
      wanted === call || wanted === `${call}-${ssid}`;
    // The station's own callsign must not match all its NET/ROM and IP links.
    return this.all.filter(({ connection, user, isNetwork }) =>
      fits(connection.remote) || !isNetwork && fits(user)
    );
  }

  /** Hangs up at once, on the onward call too, and logs the cause. */
  drop(session: Session, cause: string): void {
    if (!session.isOpen) return;
    const { remote, port } = session.connection;
    this.#report({ type: "notice", message: `${port}: dropped ${remote}: ${cause}`, port });
    this.#abort(session);
  }

  /**
   * Changes rules, and then ends the sessions that they refuse. Nested changes wait for the
   * outermost, so that a reload which fails and is undone ends nothing.
   */
  async changeRules<T>(change: () => Promise<T>): Promise<T> {
    this.#changesUnderWay++;
    try {
      return await change();
    } finally {
      if (--this.#changesUnderWay === 0) this.#enforceRules();
    }
  }

  #enforceRules(): void {
    for (const session of this.all) {
      const rule = this.#exempt.has(session) ? undefined : this.#ruleAgainst(session);
      if (rule !== undefined) this.drop(session, rule);
    }
  }

  #abort(session: Session): void {
    const onward = session.onward ? this.all.filter(({ parent }) => parent === session) : [];
    session.connection.abort();
    for (const each of onward) this.#abort(each);
  }

  /** A session is numbered when it is first listed, so that onward calls use up no numbers. */
  #numbered(): [number, Session][] {
    return this.all.filter(({ parent }) => !parent?.isOpen).map((session) => {
      const number = this.#numbers.get(session) ?? ++this.#lastNumber;
      this.#numbers.set(session, number);
      return [number, session];
    });
  }
}
