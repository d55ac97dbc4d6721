import type { Connection } from "../ax25/connection/connection.ts";
import type { Address } from "../ax25/frame/address.ts";

/** Where a session comes from, or leads to. */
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
  /** Something on the station's computer, such as a telnet login, an AGW client or a console. */
  | { readonly type: "host"; readonly port: string }
  | { readonly type: "app"; readonly name: string }
  /** The station's own NET/ROM or IP, whose packets a link to a neighbour carries. */
  | { readonly type: "network" };

/** A session as plain data. */
export interface SessionView {
  readonly id: number;
  /** Who made the call. */
  readonly user: string;
  readonly sysop: boolean;
  readonly guest: boolean;
  /** When it began, in milliseconds since 1970. */
  readonly since: number;
  /** Only a user of the node can be at its `commands`, or `calling`. */
  readonly state: "commands" | "calling" | "joined";
  readonly from: Leg;
  readonly to?: Leg;
}

/** The call that a user of the node has made. */
export interface Onward {
  readonly leg: Leg;
  /** The port that it leaves by. A call to an app has none. */
  readonly port?: string;
  /** Whether it has been answered. */
  readonly joined: boolean;
}

/** What carries a session's connection. */
export type Bearer =
  | {
    readonly type: "link";
    /** Whether it carries only packets, and nobody reads its text. */
    readonly isNetwork?: () => boolean;
  }
  | { readonly type: "circuit"; readonly node: Address; readonly alias: string }
  | { readonly type: "host" };

/** One connection that the station holds, and what it is joined to. */
export class Session {
  readonly connection: Connection;
  readonly bearer: Bearer;
  /** Whether the caller is trusted. The node's password can grant it. */
  sysop: boolean;
  /** The name of the app that serves the caller. */
  app: string | undefined;
  /** The server whose client made or took the call, such as `agw` or `console`. */
  holder: string | undefined;
  /** Whether the node is serving the caller. */
  atNode = false;
  /** Set while a user of the node is calling or connected onward. */
  onward: Onward | undefined;
  /** The session for which this one is the onward call. The two are shown as one. */
  parent: Session | undefined;

  readonly #since: number;

  constructor(connection: Connection, bearer: Bearer, since: number) {
    this.connection = connection;
    this.bearer = bearer;
    this.sysop = connection.incoming && connection.sysop;
    this.#since = since;
  }

  get isOpen(): boolean {
    return this.connection.state !== "closed";
  }

  get isNetwork(): boolean {
    return this.bearer.type === "link" && this.bearer.isNetwork?.() === true;
  }

  /** Who made the call. */
  get user(): Address {
    const { incoming, local, remote } = this.connection;
    return incoming ? remote : local;
  }

  view(id: number): SessionView {
    const { sysop, onward, atNode, connection: { incoming, guest } } = this;
    const facts = { id, user: `${this.user}`, sysop, guest, since: this.#since };
    const [far, near] = [this.#farLeg, this.#nearLeg];
    if (!incoming) return { ...facts, state: "joined", from: near, to: far };
    if (!onward && atNode) return { ...facts, state: "commands", from: far };
    const state = onward?.joined === false ? "calling" : "joined";
    return { ...facts, state, from: far, to: onward?.leg ?? near };
  }

  get #farLeg(): Leg {
    const { bearer, connection: { port, local, remote } } = this;
    if (bearer.type === "host") return { type: "host", port: this.holder ?? port };
    if (bearer.type === "link") {
      return { type: "link", port, local: `${local}`, remote: `${remote}` };
    }
    return { type: "circuit", node: [bearer.alias, bearer.node].filter(Boolean).join(":") };
  }

  get #nearLeg(): Leg {
    if (this.app !== undefined) return { type: "app", name: this.app };
    return this.isNetwork ? { type: "network" } : { type: "host", port: this.holder ?? "local" };
  }
}

/** A leg in a few words, for a table. */
export function legName(leg: Leg): string {
  if (leg.type === "link") return `${leg.remote} on ${leg.port}`;
  if (leg.type === "network") return "network";
  return leg.type === "circuit" ? leg.node : leg.type === "host" ? leg.port : leg.name;
}
