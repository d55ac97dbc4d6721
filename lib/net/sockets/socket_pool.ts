import { AxError, codeOf } from "../../base/errors.ts";
import { SerialQueue } from "../../base/serial_queue.ts";
import { plainAddress } from "../listening/address_ranges.ts";
import { formatAddress } from "../listening/settings.ts";
import { listenProblem } from "../listening/tcp_listener.ts";
import type { DatagramSocket, Endpoint } from "../../base/streams.ts";
import { type Bind, isIPv6, NO_PORT, wildcardOf } from "./socket.ts";

/** How a datagram's sender is known: by address and port, by address alone, or by a range. */
export type SenderMatch = "exact" | "address" | "allowed";

/** An interface that shares a local port with others. */
export interface SocketUser {
  /** The local addresses that it wants. All but the first may be missing from this machine. */
  readonly addresses: readonly string[];
  match(from: Endpoint): SenderMatch | undefined;
  take(bytes: Uint8Array, from: Endpoint): void;
  /** No user of the port matches a datagram's sender. */
  stranger(from: Endpoint): void;
  failed(error: unknown): void;
}

/** The sockets of one protocol in this process, so that any number of ports can share each. */
export class SocketPool {
  readonly #bind: Bind;
  readonly #ports = new Map<number, SharedPort>();

  constructor(bind: Bind) {
    this.#bind = bind;
  }

  /** Port 0, which lets the system choose, is never shared. */
  async open(port: number, user: SocketUser): Promise<DatagramSocket> {
    const shared = this.#ports.get(port) ?? new SharedPort(this.#bind, port);
    if (port !== 0) this.#ports.set(port, shared);
    const close = (): Promise<void> => shared.change((users) => users.delete(user)).catch(() => {});
    try {
      await shared.change((users) => users.add(user));
    } catch (error) {
      await close();
      throw error;
    }
    return { send: (bytes, to) => shared.send(bytes, to, user), close };
  }
}

class SharedPort {
  readonly #bind: Bind;
  readonly #port: number;
  readonly #users = new Set<SocketUser>();
  readonly #sockets = new Map<string, DatagramSocket>();
  readonly #changes = new SerialQueue();

  constructor(bind: Bind, port: number) {
    this.#bind = bind;
    this.#port = port;
  }

  /** Edits the set of users, and then binds and closes sockets to match. Changes run in order. */
  change(edit: (users: Set<SocketUser>) => unknown): Promise<void> {
    return this.#changes.run(async () => {
      await edit(this.#users);
      await this.#rebind();
    });
  }

  send(bytes: Uint8Array, to: Endpoint, { addresses }: SocketUser): Promise<void> {
    const local = addresses.find((each) => isIPv6(each) === isIPv6(to.address));
    const socket = local && (this.#sockets.get(local) ?? this.#sockets.get(wildcardOf(local)));
    if (socket) return socket.send(bytes, to);
    return Promise.reject(
      new AxError(`there is no local IPv${isIPv6(to.address) ? 6 : 4} address`),
    );
  }

  async #rebind(): Promise<void> {
    const wanted = new Set([...this.#users].flatMap((user) => user.addresses));
    // A wildcard cannot be bound beside another address of its family, and serves for it.
    for (const each of wanted) {
      if (each !== wildcardOf(each) && wanted.has(wildcardOf(each))) wanted.delete(each);
    }
    for (const [address, socket] of this.#sockets) {
      if (!wanted.has(address) && this.#sockets.delete(address)) await socket.close();
    }
    for (const address of wanted) if (!this.#sockets.has(address)) await this.#add(address);
  }

  async #add(address: string): Promise<void> {
    const users = (): SocketUser[] =>
      [...this.#users].filter(({ addresses }) =>
        addresses.some((each) => each === address || wildcardOf(each) === address)
      );
    try {
      const socket = await this.#bind({ address, port: this.#port }, {
        received: (bytes, from): void =>
          deliver(bytes, { address: plainAddress(from.address), port: from.port }, users()),
        failed: (error): void => users().forEach((user) => user.failed(error)),
      });
      this.#sockets.set(address, socket);
    } catch (cause) {
      const isMissing = codeOf(cause) === "EAFNOSUPPORT" || codeOf(cause) === "EADDRNOTAVAIL";
      if (isMissing && users().every((user) => user.addresses[0] !== address)) return;
      if (cause instanceof AxError && !isMissing) throw cause;
      const where = this.#port === NO_PORT
        ? address
        : formatAddress({ hostname: address, port: this.#port });
      const problem = listenProblem(cause);
      throw new AxError(`cannot listen on ${where} (set by local=): ${problem}`, { cause });
    }
  }
}

function deliver(bytes: Uint8Array, from: Endpoint, users: readonly SocketUser[]): void {
  const matches = users.map((user) => user.match(from));
  // A match by address alone is ambiguous if two users have that address.
  const alone = matches.indexOf("address") === matches.lastIndexOf("address");
  const taker = users[matches.indexOf("exact")] ??
    (alone ? users[matches.indexOf("address")] : undefined) ?? users[matches.indexOf("allowed")];
  if (taker) taker.take(bytes, from);
  else for (const user of users) user.stranger(from);
}
