import type { Connection } from "../../core/connection.ts";
import { perStation } from "../../station/per_station.ts";
import type { Station } from "../../station/station.ts";
import { nodeName } from "./replies.ts";

/** How a user came in, or goes on. */
export type Leg =
  /** An AX.25 link. */
  | {
    readonly type: "link";
    readonly port: string;
    readonly local: string;
    readonly remote: string;
  }
  /** A NET/ROM circuit, whose far node is given as `ALIAS:CALL`. */
  | { readonly type: "circuit"; readonly node: string }
  /** A way in that is no radio port, such as telnet. */
  | { readonly type: "host"; readonly port: string }
  | { readonly type: "app"; readonly name: string };

/** A user of the node, as plain data. */
export interface SessionView {
  readonly id: number;
  readonly user: string;
  readonly sysop: boolean;
  readonly guest: boolean;
  /** When it began, in milliseconds since 1970. */
  readonly since: number;
  readonly state: "commands" | "calling" | "joined";
  readonly from: Leg;
  readonly to?: Leg;
}

/** One user's visit. */
export class Session {
  readonly id: number;
  readonly caller: Connection;
  sysop: boolean;
  /** Where the user is going, and the connection once it has answered. */
  onward: { readonly leg: Leg; connection?: Connection } | undefined;

  readonly #since: number;
  readonly #from: Leg;

  constructor(id: number, caller: Connection, station: Station) {
    this.id = id;
    this.caller = caller;
    this.sysop = caller.sysop;
    this.#since = station.clock.wallTime();
    this.#from = wayIn(caller, station);
  }

  get view(): SessionView {
    const { id, sysop, onward, caller: { remote, guest } } = this;
    const state = !onward ? "commands" : onward.connection ? "joined" : "calling";
    const legs = { from: this.#from, ...onward && { to: onward.leg } };
    return { id, user: `${remote}`, sysop, guest, since: this.#since, state, ...legs };
  }

  /** Hangs up on both sides at once. */
  drop(): void {
    this.caller.abort();
    this.onward?.connection?.abort();
  }
}

/** The users of a station's node. It outlives a reload, as they do. */
export class Sessions {
  readonly #station: Station;
  readonly #open = new Set<Session>();
  readonly #started: number;
  #lastId = 0;

  constructor(station: Station) {
    this.#station = station;
    this.#started = station.clock.now();
  }

  /** The oldest first. */
  get all(): Session[] {
    return [...this.#open];
  }

  /** How many there have been. */
  get total(): number {
    return this.#lastId;
  }

  /** For how many milliseconds the station has had a node. */
  get uptime(): number {
    return this.#station.clock.now() - this.#started;
  }

  open(caller: Connection): Session & Disposable {
    const session = new Session(++this.#lastId, caller, this.#station);
    this.#open.add(session);
    return Object.assign(session, {
      [Symbol.dispose]: (): void => void this.#open.delete(session),
    });
  }
}

export const sessionsOf: (station: Station) => Sessions = perStation((each) => new Sessions(each));

function wayIn(caller: Connection, { netrom, ports }: Station): Leg {
  const { port, local, remote } = caller;
  const circuit = netrom?.circuits.find(({ connection }) => connection === caller);
  if (circuit) return { type: "circuit", node: nodeName({ ...circuit, call: circuit.node }) };
  if (!ports.has(port)) return { type: "host", port };
  return { type: "link", port, local: `${local}`, remote: `${remote}` };
}

/** A leg in a few words, for a table. */
export function legName(leg: Leg): string {
  if (leg.type === "link") return `${leg.remote} on ${leg.port}`;
  return leg.type === "circuit" ? leg.node : leg.type === "host" ? leg.port : leg.name;
}
