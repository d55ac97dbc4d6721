import type { Connection } from "../../ax25/connection/connection.ts";
import { Address } from "../../ax25/frame/address.ts";
import { PID_TEXT } from "../../ax25/frame/control.ts";
import type { Clock } from "../../base/clock.ts";
import { AxError, messageOf } from "../../base/errors.ts";
import { sleep } from "../../base/wait.ts";
import type { Client } from "../../net/listening/client.ts";
import { type AgwMessage, encodeMessage } from "../../protocols/agw/message.ts";
import { type AgwNotice, encodeNotice } from "../../protocols/agw/replies.ts";
import type { Subscription } from "../../station/subscription.ts";
import type { ServerContext } from "../common/server.ts";
import { HostedLink, type Open } from "../hosting/hosted_link.ts";

/** Pat drops messages that come back to back, so those of one link are this far apart. */
const MESSAGE_GAP_MS = 5;
/** The most data in one `D`: Dire Wolf's limit, for which clients make room. */
const MAX_DATA = 2048;

/** The most callsigns and links of one client. */
export const MAX_CALLSIGNS = 64;
export const MAX_LINKS = 256;

/** One client's callsigns and links. Lookups are per client, so none can reach another's link. */
export class ClientLinks {
  readonly #client: Client;
  readonly #context: ServerContext;
  readonly #complain: (problem: string) => void;
  readonly #registered = new Map<string, Subscription>();
  /** The latest link between each pair of calls. An older one may still be closing. */
  readonly #latest = new Map<string, { link: AgwLink; done: Promise<void> }>();
  readonly #links = new Set<AgwLink>();

  constructor(client: Client, context: ServerContext, complain: (problem: string) => void) {
    this.#client = client;
    this.#context = context;
    this.#complain = complain;
  }

  hasRegistered(call: Address): boolean {
    return this.#registered.has(`${call}`);
  }

  has(port: number, local: Address, remote: Address): boolean {
    return this.#latest.has(keyOf(port, `${local}`, `${remote}`));
  }

  find({ port, from, to }: Pick<AgwMessage, "port" | "from" | "to">): AgwLink | undefined {
    return this.#latest.get(keyOf(port, from, to))?.link;
  }

  /** For `Y` and `d`, in which clients differ on which call comes first. */
  findEitherWay(message: AgwMessage): AgwLink | undefined {
    return this.find(message) ?? this.find({ ...message, from: message.to, to: message.from });
  }

  /** How many frames the links on a port have queued or unacknowledged. */
  outstanding(port: number): number {
    return this.#links.values()
      .reduce((sum, link) => link.port === port ? sum + link.outstanding : sum, 0);
  }

  /** Answers calls on the offered ports. Throws if another client or an app has the call. */
  register(written: string): void {
    const { channels } = this.#context;
    const call = Address.parse(written);
    if (this.hasRegistered(call)) return;
    if (this.#registered.size >= MAX_CALLSIGNS) {
      throw new AxError(`a client may have ${MAX_CALLSIGNS} callsigns`);
    }
    const answer = (caller: Connection): Promise<void> => {
      const port = channels.channelOf(caller.port) ?? 0;
      const header = { port, pid: PID_TEXT, from: `${caller.remote}`, to: written };
      return this.start(header, () => Promise.resolve(caller));
    };
    this.#registered.set(`${call}`, channels.listen(answer, call, () => !this.isFull));
  }

  /** Links that are up stay up. */
  unregister(written: string): void {
    this.#registered.get(normalize(written))?.close();
    this.#registered.delete(normalize(written));
  }

  get isFull(): boolean {
    return this.#links.size >= MAX_LINKS;
  }

  /** Runs a link to its end, after any earlier one between the same ends. */
  start(header: LinkHeader, open: Open): Promise<void> {
    const key = keyOf(header.port, header.to, header.from);
    const earlier = this.#latest.get(key)?.done;
    const link = new AgwLink(this.#client, header, this.#context.station.clock);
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

  /** Called when the client has gone. Its links get time to deliver their data. */
  close(): void {
    for (const listening of this.#registered.values()) listening.close();
    this.#registered.clear();
    for (const link of this.#links) link.abandon();
  }
}

function keyOf(port: number, local: string, remote: string): string {
  return `${normalize(local)}>${normalize(remote)} ${port}`;
}

function normalize(written: string): string {
  return written.trim().toUpperCase().replace(/-0?0$/, "").replace(/-0(?=\d$)/, "-");
}

/** The header of a link's messages. `from` is the remote call, as the client wrote it. */
type LinkHeader = Pick<AgwMessage, "port" | "pid" | "from" | "to">;

/** A link that reports its events and data to a client as AGW messages. */
class AgwLink extends HostedLink {
  readonly #client: Client;
  readonly #header: LinkHeader;
  readonly #clock: Clock;
  #writtenSinceAsked = false;

  constructor(client: Client, header: LinkHeader, clock: Clock) {
    super(clock, client.signal);
    this.#client = client;
    this.#header = header;
    this.#clock = clock;
  }

  get port(): number {
    return this.#header.port;
  }

  /** The answer to `Y`. After each write, Pat waits until it has seen a count above 0. */
  count(): number {
    const least = Number(this.#writtenSinceAsked);
    this.#writtenSinceAsked = false;
    return Math.max(least, this.outstanding);
  }

  override run(open: Open): Promise<void> {
    return super.run(open, {
      size: MAX_DATA,
      connected: ({ incoming }): Promise<void> => {
        this.#sendNotice("C", incoming ? "incoming" : "outgoing");
        return this.#pause();
      },
      received: (bytes): Promise<void> => {
        this.#send("D", bytes);
        return this.#pause();
      },
      // RETRYOUT is AGW's only word for a link that ended badly.
      ended: (ending): void =>
        this.#sendNotice("d", ending === "failed" ? "timed-out" : "disconnected"),
    });
  }

  override write(data: Uint8Array): Promise<void> {
    this.#writtenSinceAsked ||= this.state !== "ending";
    return super.write(data);
  }

  async #pause(): Promise<void> {
    await sleep(this.#clock, MESSAGE_GAP_MS, this.#client.signal).catch(() => {});
    await this.#client.ready();
  }

  #sendNotice(kind: "C" | "d", notice: AgwNotice): void {
    this.#send(kind, encodeNotice(notice, this.#header.from));
  }

  #send(kind: string, data: Uint8Array): void {
    this.#client.send(encodeMessage({ ...this.#header, kind, data }));
  }
}
