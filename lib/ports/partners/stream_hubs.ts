import { AxError, messageOf } from "../../base/errors.ts";
import { stayConnected } from "../../net/reconnect.ts";
import { Client } from "../../net/listening/client.ts";
import type { ClientHandler, ListenerContext } from "../../net/listening/clients.ts";
import { type Access, checkExposure, formatAddress } from "../../net/listening/settings.ts";
import { listenTcp } from "../../net/listening/tcp_listener.ts";
import type { PortUrl } from "../../net/port_url.ts";
import { CLOSED, connectTcp } from "../../net/tcp.ts";
import type { Hub, HubContext, OpenHub, Partner } from "./hub.ts";
import type { PartnerEntry } from "./partner_table.ts";
import { parseLocal } from "./settings.ts";

/** Makes a listener that runs a handler for each client. */
export type Listen = (handler: ClientHandler, context: ListenerContext) => Hub | Promise<Hub>;

/** Listens on the `[host:]port` of a URL, which defaults to loopback. */
export function tcpListener({ target }: PortUrl, access: Access, defaultPort: number): Listen {
  const place = target.replace(/\/$/, "");
  const { hostname = "127.0.0.1", port = defaultPort } = parseLocal(place || `${defaultPort}`);
  checkExposure({ hostname, port }, access);
  return (handler, context) => listenTcp({ hostname, port }, access, handler, context);
}

async function serveClient(
  client: Client,
  about: Omit<Partner, "write">,
  context: HubContext,
): Promise<void> {
  const input = context.join({ ...about, write: (bytes): void => client.send(bytes) });
  try {
    for await (const chunk of client.chunks()) input.push(chunk);
  } finally {
    input.leave();
  }
}

/** A hub whose partners are the clients of a listener. */
export function listeningHub(listen: Listen, introduction?: "theirs"): OpenHub {
  return async (context) =>
    await listen(
      (client) => serveClient(client, { introduction }, context),
      { clock: context.clock, log: context.notice },
    );
}

/**
 * A hub that keeps a connection to each of some TCP servers, beside the clients of `listening`.
 * It fails only if it has no listener and no server can be reached.
 */
export function callingHub(servers: readonly PartnerEntry[], listening?: OpenHub): OpenHub {
  return async (context): Promise<Hub> => {
    const listener = await listening?.(context);
    const isAlone = !listener && servers.length === 1;
    const connections = servers.map((server) => new ServerConnection(server, context, isAlone));
    const close = async (): Promise<void> =>
      void await Promise.all([listener?.close(), ...connections.map((each) => each.close())]);
    const attempts = connections.map((each) => each.connect());
    const results = await Promise.allSettled(attempts);
    const [first] = results;
    if (!listener && first.status === "rejected" && results.every((each) => "reason" in each)) {
      throw first.reason;
    }
    connections.forEach((each, i) => each.start(attempts[i]));
    return { close };
  };
}

/** The connection to one server. */
class ServerConnection {
  readonly #entry: PartnerEntry;
  readonly #context: HubContext;
  readonly #isAlone: boolean;
  readonly #closed = new AbortController();
  #client: Client | undefined;
  #running: Promise<void> | undefined;

  constructor(entry: PartnerEntry, context: HubContext, isAlone: boolean) {
    this.#entry = entry;
    this.#context = { ...context, signal: AbortSignal.any([context.signal, this.#closed.signal]) };
    this.#isAlone = isAlone;
  }

  async connect(): Promise<Client> {
    const socket = await connectTcp(this.#entry, this.#context, "is the partner running?");
    const origin = { name: formatAddress(this.#entry), isLocal: false };
    return this.#client = new Client(socket, origin, this.#context.clock);
  }

  /** Keeps the connection up, starting from the outcome of the first attempt. */
  start(firstAttempt: Promise<Client>): void {
    const { clock, signal, notice } = this.#context;
    const name = formatAddress(this.#entry);
    let isReported = false;
    this.#running = stayConnected({
      clock,
      signal,
      connect: (isFirst) => isFirst ? firstAttempt : this.connect(),
      run: async (client): Promise<void> => {
        if (signal.aborted) return await client.close();
        if (isReported) notice(`connected to ${name}`);
        isReported = false;
        await serveClient(client, { entry: this.#entry, introduction: "ours" }, this.#context);
        client.drop();
        this.#client = undefined;
        const error = new AxError(client.problem ?? CLOSED);
        if (!this.#isAlone || signal.aborted) throw error;
        // With no other partner the whole port is down, and the station opens it again.
        this.#context.failed(error);
      },
      failed: ({ error }): void => {
        if (!isReported) notice(`no connection to ${name}: ${messageOf(error)} (retrying)`);
        isReported = true;
      },
    });
  }

  async close(): Promise<void> {
    this.#closed.abort();
    await this.#client?.close();
    await this.#running;
  }
}
