import type { AgwMessage } from "../../protocols/agw/message.ts";
import type { Connection } from "../../ax25/connection/connection.ts";
import { AxError, messageOf } from "../../base/errors.ts";
import { Address } from "../../ax25/frame/address.ts";
import { PID_TEXT } from "../../ax25/frame/control.ts";
import type { Client } from "../../net/listening/client.ts";
import type { Subscription } from "../../station/subscription.ts";
import type { Open } from "../hosting/hosted_link.ts";
import type { ServerContext } from "../common/server.ts";
import { type LinkHeader, ServedLink } from "./link.ts";

/** The most callsigns and links of one client. */
export const [MAX_CALLSIGNS, MAX_LINKS] = [64, 256];

/** One client's callsigns and links. No message from another client is ever looked up here. */
export class ClientLinks {
  readonly #client: Client;
  readonly #context: ServerContext;
  readonly #complain: (problem: string) => void;
  readonly #registered = new Map<string, Subscription>();
  /** The latest link between each pair of ends. An older one may still be giving its last news. */
  readonly #latest = new Map<string, { link: ServedLink; done: Promise<void> }>();
  readonly #links = new Set<ServedLink>();

  constructor(client: Client, context: ServerContext, complain: (problem: string) => void) {
    this.#client = client;
    this.#context = context;
    this.#complain = complain;
  }

  holds(call: Address): boolean {
    return this.#registered.has(`${call}`);
  }

  has(port: number, local: Address, remote: Address): boolean {
    return this.#latest.has(keyOf(port, `${local}`, `${remote}`));
  }

  find({ port, from, to }: Pick<AgwMessage, "port" | "from" | "to">): ServedLink | undefined {
    return this.#latest.get(keyOf(port, from, to))?.link;
  }

  /** For `Y` and `d`, in which clients differ on which call comes first. */
  findEitherWay(message: AgwMessage): ServedLink | undefined {
    return this.find(message) ?? this.find({ ...message, from: message.to, to: message.from });
  }

  /** How many frames the links on a port have queued or unacknowledged. */
  outstanding(port: number): number {
    return this.#links.values()
      .reduce((sum, link) => link.port === port ? sum + link.outstanding : sum, 0);
  }

  /** Answers calls on the offered ports. It throws if another client or an app has the call. */
  register(spelling: string): void {
    const { channels } = this.#context;
    const call = Address.parse(spelling);
    if (this.holds(call)) return;
    if (this.#registered.size >= MAX_CALLSIGNS) {
      throw new AxError(`a client may have ${MAX_CALLSIGNS} callsigns`);
    }
    const answer = (caller: Connection): Promise<void> => {
      const port = channels.channelOf(caller.port) ?? 0;
      const header = { port, pid: PID_TEXT, from: `${caller.remote}`, to: spelling };
      return this.start(header, () => Promise.resolve(caller));
    };
    this.#registered.set(`${call}`, channels.listen(answer, call, () => !this.isFull));
  }

  /** Links that are up stay up. */
  unregister(spelling: string): void {
    this.#registered.get(normal(spelling))?.close();
    this.#registered.delete(normal(spelling));
  }

  get isFull(): boolean {
    return this.#links.size >= MAX_LINKS;
  }

  /** Runs a link to its end, after any earlier one between the same ends. */
  start(header: LinkHeader, open: Open): Promise<void> {
    const key = keyOf(header.port, header.to, header.from);
    const earlier = this.#latest.get(key)?.done;
    const link = new ServedLink(this.#client, header, this.#context.station.clock);
    const done = (async (): Promise<void> => {
      await earlier;
      await link.run(open)
        .catch((error) => this.#complain(`cannot call ${header.from}: ${messageOf(error)}`));
      this.#links.delete(link);
      if (this.#latest.get(key)?.link === link) this.#latest.delete(key);
    })();
    this.#links.add(link);
    this.#latest.set(key, { link, done });
    return done;
  }

  /** The client has gone. Its links end in their own time. */
  close(): void {
    for (const listening of this.#registered.values()) listening.close();
    this.#registered.clear();
    for (const link of this.#links) link.abandon();
  }
}

function keyOf(port: number, local: string, remote: string): string {
  return `${normal(local)}>${normal(remote)} ${port}`;
}

function normal(spelling: string): string {
  return spelling.trim().toUpperCase().replace(/-0?0$/, "").replace(/-0(?=\d$)/, "-");
}
