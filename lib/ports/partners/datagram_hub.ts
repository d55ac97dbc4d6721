import type { Timer } from "../../base/clock.ts";
import { AxError, codeOf, messageOf } from "../../base/errors.ts";
import { abortable } from "../../base/wait.ts";
import { plainAddress } from "../../net/listening/address_ranges.ts";
import { inRanges } from "../../net/listening/range_matcher.ts";
import type { Access } from "../../net/listening/settings.ts";
import type { DatagramSocket, Endpoint } from "../../base/streams.ts";
import { isIPv6 } from "../../net/sockets/socket.ts";
import type { SenderMatch, SocketPool, SocketUser } from "../../net/sockets/socket_pool.ts";
import { networkProblem } from "../../net/tcp.ts";
import { HostWatch, type LookUp, lookUpHost } from "./host_watch.ts";
import type { Hub, HubContext, PartnerInput } from "./hub.ts";
import type { PartnerEntry } from "./partner_table.ts";

/** How long a stranger who was let in is remembered after its last datagram. */
const STRANGER_TIMEOUT_MS = 600_000;

interface DatagramPlan extends Access {
  readonly pool: SocketPool;
  readonly table: readonly PartnerEntry[];
  /** The local addresses, as a {@link SocketUser} has them, and the local port. */
  readonly addresses: readonly string[];
  readonly port: number;
  readonly lookUp?: LookUp;
}

interface ConfiguredPartner {
  readonly entry: PartnerEntry;
  readonly host: HostWatch;
  input?: PartnerInput;
}

interface Stranger {
  readonly input: PartnerInput;
  heardAt: number;
  timer?: Timer;
}

/** Partners that are reached by datagrams: those of a table, and the strangers who are allowed. */
export class DatagramHub implements Hub, SocketUser {
  readonly addresses: readonly string[];

  readonly #plan: DatagramPlan;
  readonly #context: HubContext;
  readonly #partners: readonly ConfiguredPartner[];
  readonly #strangers = new Map<string, Stranger>();
  readonly #isAllowed: ((address: string) => boolean) | undefined;
  #socket: DatagramSocket | undefined;

  private constructor(plan: DatagramPlan, context: HubContext) {
    const { addresses, table, allow, lookUp = lookUpHost } = this.#plan = plan;
    this.addresses = addresses;
    this.#context = context;
    this.#partners = table.map((entry) => ({
      entry,
      host: new HostWatch(entry.hostname, context.clock, lookUp),
    }));
    this.#isAllowed = allow?.length ? inRanges(allow) : undefined;
  }

  static async open(plan: DatagramPlan, context: HubContext): Promise<Hub> {
    const hub = new DatagramHub(plan, context);
    try {
      await abortable(Promise.all(hub.#partners.map((each) => hub.#resolve(each))), context.signal);
      hub.#socket = await plan.pool.open(plan.port, hub);
    } catch (error) {
      await hub.close();
      throw error;
    }
    for (const each of hub.#partners) {
      each.input = context.join({ entry: each.entry, write: (bytes) => hub.#sendTo(each, bytes) });
    }
    return hub;
  }

  match(from: Endpoint): SenderMatch | undefined {
    const named = this.#partnerAt(from);
    if (named?.entry.port === from.port || this.#strangers.has(keyOf(from))) return "exact";
    if (!this.#isAllowed?.(from.address)) return named && "address";
    return this.#strangers.size < this.#plan.clients ? "allowed" : undefined;
  }

  take(bytes: Uint8Array, from: Endpoint): void {
    const named = this.#partnerAt(from);
    if (named && (named.entry.port === from.port || !this.#isAllowed?.(from.address))) {
      return void named.input?.push(bytes);
    }
    const known = this.#strangers.get(keyOf(from));
    const stranger = known ?? this.#admit(from);
    if (stranger.input.push(bytes)) stranger.heardAt = this.#context.clock.now();
    if (!known) this.#expire(keyOf(from), stranger);
  }

  stranger({ address }: Endpoint): void {
    const cure = this.#isAllowed?.(address)
      ? `the limit of ${this.#plan.clients} clients is reached`
      : `to let it in, add allow=${address}`;
    this.#context.dropped("stranger", { message: `${address} is not a partner; ${cure}` });
  }

  failed(error: unknown): void {
    this.#context.failed(error);
  }

  async close(): Promise<void> {
    await this.#socket?.close();
    for (const { host } of this.#partners) host.stop();
    for (const { timer } of this.#strangers.values()) timer?.cancel();
    for (const { input } of [...this.#partners, ...this.#strangers.values()]) input?.leave();
  }

  /** A sole partner's failure takes the port down. One of several must not stop the others. */
  get #isAlone(): boolean {
    return this.#partners.length === 1 && !this.#isAllowed;
  }

  async #resolve({ host }: ConfiguredPartner): Promise<void> {
    try {
      await host.refresh();
    } catch (error) {
      if (this.#isAlone) throw error;
      this.#context.notice(`${messageOf(error)} (retrying)`);
    }
  }

  /** NAT may change the sender's port, so the address is enough if only one partner has it. */
  #partnerAt({ address, port }: Endpoint): ConfiguredPartner | undefined {
    const there = this.#partners.filter(({ host }) =>
      host.addresses.some((each) => each === address || plainAddress(each) === address)
    );
    return there.length === 1 ? there[0] : there.find(({ entry }) => entry.port === port);
  }

  #admit(from: Endpoint): Stranger {
    const input = this.#context.join({ write: (bytes) => this.#send(bytes, from) });
    const stranger = { input, heardAt: -Infinity };
    this.#strangers.set(keyOf(from), stranger);
    return stranger;
  }

  /** Forgets a stranger that has gone quiet, or that never sent a valid frame. */
  #expire(key: string, stranger: Stranger): void {
    const { clock } = this.#context;
    const left = stranger.heardAt + STRANGER_TIMEOUT_MS - clock.now();
    if (left > 0) {
      return void (stranger.timer = clock.after(left, () => this.#expire(key, stranger)));
    }
    this.#strangers.delete(key);
    stranger.input.leave();
  }

  #sendTo({ entry, host }: ConfiguredPartner, bytes: Uint8Array): Promise<void> {
    const address =
      host.addresses.find((each) =>
        this.addresses.some((local) => isIPv6(local) === isIPv6(each))
      ) ?? host.addresses.at(0);
    if (address) return this.#send(bytes, { address, port: entry.port });
    const message = `the address of ${entry.hostname} is not known`;
    return Promise.resolve(this.#context.dropped("unroutable", { message }));
  }

  async #send(bytes: Uint8Array, to: Endpoint): Promise<void> {
    try {
      await this.#socket?.send(bytes, to);
    } catch (cause) {
      if (codeOf(cause) === "ENOBUFS") return this.#context.dropped("overflow");
      const problem = networkProblem(cause);
      if (this.#isAlone) throw new AxError(problem, { cause });
      this.#context.dropped("unroutable", { message: `cannot send to ${to.address}: ${problem}` });
    }
  }
}

function keyOf({ address, port }: Endpoint): string {
  return `${address} ${port}`;
}
