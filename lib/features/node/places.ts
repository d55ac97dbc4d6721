import type { Connection } from "../../ax25/connection/connection.ts";
import type { Session } from "../../station/session.ts";
import type { Station } from "../../station/station.ts";
import type { NodeSettings } from "./visit.ts";

export type Applicant = Pick<Connection, "remote" | "sysop" | "guest">;

/** The places that the node's users take. They outlive a reload, as the users do. */
export class Places {
  /** How many users there have been. */
  total = 0;
  /** When the station first had a node. */
  readonly started: number;
  /** A user who has hung up keeps a place until the onward call has ended too. */
  readonly #taken = new Set<Connection>();

  constructor({ clock }: Station) {
    this.started = clock.now();
  }

  get taken(): number {
    return this.#taken.size;
  }

  /**
   * The limit that keeps a caller out, if one does. A user keeps its callsign from node to node, so
   * `peruser` also ends a loop. Guests, whose names are unproven, count apart.
   */
  limitFor(
    { remote, sysop, guest }: Applicant,
    { users, peruser }: NodeSettings,
  ): string | undefined {
    if (sysop) return undefined;
    if (this.taken >= users) return `users: ${users}`;
    const alike = [...this.#taken].filter((caller) => caller.guest === guest);
    if (guest && alike.length >= users / 2) return `for guests, half of users: ${users}`;
    const own = alike.filter((caller) => caller.remote.call === remote.call);
    return own.length >= peruser ? `peruser: ${peruser}` : undefined;
  }

  take(session: Session): Disposable {
    this.total++;
    this.#taken.add(session.connection);
    session.atNode = true;
    return {
      [Symbol.dispose]: (): void => {
        this.#taken.delete(session.connection);
        session.atNode = false;
      },
    };
  }
}
