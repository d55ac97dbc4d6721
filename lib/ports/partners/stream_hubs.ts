import { AxError, messageOf } from "../../base/errors.ts";
import { sleep } from "../../base/wait.ts";
import { BackOff } from "../../net/back_off.ts";
import { Client } from "../../net/listening/client.ts";
import type { ClientHandler, ListenerContext } from "../../net/listening/clients.ts";
import { formatAddress } from "../../net/listening/settings.ts";
import { CLOSED, connectTcp } from "../../net/tcp.ts";
import type { Hub, HubContext, OpenHub, Partner } from "./hub.ts";
import type { PartnerEntry } from "./table.ts";

/** Makes a listener that runs a handler for each client. */
export type Listen = (handler: ClientHandler, context: ListenerContext) => Hub | Promise<Hub>;

async function attend(
  client: Client,
  about: Omit<Partner, "write">,
  context: HubContext,
): Promise<void> {
  const seat = context.join({ ...about, write: (bytes): void => client.send(bytes) });
  try {
    for await (const chunk of client.chunks()) seat.push(chunk);
  } finally {
    seat.leave();
  }
}

/** A hub whose partners are the clients of a listener. */
export function listeningHub(listen: Listen, introduction?: "theirs"): OpenHub {
  return async (context) =>
    await listen(
      (client) => attend(client, { introduction }, context),
      { clock: context.clock, log: context.notice },
    );
}

/**
 * A hub that keeps a connection to each of some TCP servers, beside the clients of `listening`.
 * It fails only where it would otherwise have nobody to talk to.
 */
export function callingHub(servers: readonly PartnerEntry[], listening?: OpenHub): OpenHub {
  return async (context): Promise<Hub> => {
    const listener = await listening?.(context);
    const isAlone = !listener && servers.length === 1;
    const callers = servers.map((server) => new Caller(server, context, isAlone));
    const close = async (): Promise<void> =>
      void await Promise.all([listener?.close(), ...callers.map((caller) => caller.close())]);
    const tries = await Promise.allSettled(callers.map((caller) => caller.connect()));
    const [first] = tries;
    if (!listener && first.status === "rejected" && tries.every((each) => "reason" in each)) {
      throw first.reason;
    }
    tries.forEach((each, i) => callers[i].run("reason" in each ? each.reason : undefined));
    return { close };
  };
}

/** The connection to one server. */
class Caller {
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

  async connect(): Promise<void> {
    const socket = await connectTcp(this.#entry, this.#context, "is the partner running?");
    const origin = { name: formatAddress(this.#entry), isLocal: false };
    this.#client = new Client(socket, origin, this.#context.clock);
  }

  /** Goes on from the first try to connect, and from its error if it failed. */
  run(failure: unknown): void {
    this.#running = this.#keepUp(failure).catch(() => {/* It only ever stops by being closed. */});
  }

  async close(): Promise<void> {
    this.#closed.abort();
    await this.#client?.close();
    await this.#running;
  }

  async #keepUp(failure: unknown): Promise<void> {
    const [entry, context, backOff] = [this.#entry, this.#context, new BackOff()];
    const { clock, signal, notice } = context;
    while (true) {
      const [client, since] = [this.#client, clock.now()];
      if (client) {
        await attend(client, { entry, introduction: "ours" }, context);
        client.drop();
        this.#client = undefined;
        failure = new AxError(client.problem ?? CLOSED);
      }
      signal.throwIfAborted();
      if (this.#isAlone) return context.failed(failure);
      notice(`no connection to ${formatAddress(entry)}: ${messageOf(failure)} (retrying)`);
      backOff.lasted(clock.now() - since);
      while (!this.#client) {
        await sleep(clock, backOff.next(), signal);
        await this.connect().catch(() => {});
      }
      if (signal.aborted) await this.#client.close();
      else notice(`connected to ${formatAddress(entry)}`);
    }
  }
}
