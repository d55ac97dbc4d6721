import type { Connection } from "../../ax25/connection/connection.ts";
import type { Session } from "../../station/session.ts";
import type { Station } from "../../station/station.ts";
import type { NodeSettings } from "./context.ts";

export type Caller = Pick<Connection, "remote" | "sysop" | "guest">;

/** Counts the node's users against its limits. It outlives a reload, as the users do. */
export class UserCount {
  /** How many users there have been. */
  total = 0;
  /** When the station first had a node. */
  readonly started: number;
  /** A user who has hung up is counted until the onward call has ended too. */
  readonly #callers = new Set<Connection>();

  constructor({ clock }: Station) {
    this.started = clock.now();
  }

  get current(): number {
    return this.#callers.size;
  }

  /**
   * The limit that keeps a caller out, if one does. A user keeps its callsign from node to node, so
   * `peruser` also ends a loop. Guests, whose names are unproven, count apart.
   */
  limitFor(
    { remote, sysop, guest }: Caller,
    { users, peruser }: NodeSettings,
  ): string | undefined {
    if (sysop) return undefined;
    if (this.current >= users) return `users: ${users}`;
    const alike = [...this.#callers].filter((caller) => caller.guest === guest);
    if (guest && alike.length >= users / 2) return `for guests, half of users: ${users}`;
    const own = alike.filter((caller) => caller.remote.call === remote.call);
    return own.length >= peruser ? `peruser: ${peruser}` : undefined;
  }

  add(session: Session): Disposable {
    this.total++;
    this.#callers.add(session.connection);
    session.atNode = true;
    return {
      [Symbol.dispose]: (): void => {
        this.#callers.delete(session.connection);
        session.atNode = false;
      },
    };
  }
}
