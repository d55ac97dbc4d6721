import { AxError, codeOf, messageOf } from "../../base/errors.ts";
import { setSocketOptions } from "../tcp.ts";
import { isLoopback, plainAddress } from "./address_ranges.ts";
import { type ClientHandler, Clients, type ListenerContext } from "./clients.ts";
import { inRanges } from "./range_matcher.ts";
import { type Access, checkExposure, formatAddress, type ListenAddress } from "./settings.ts";

/** A place where other programs connect. */
export interface Listener extends AsyncDisposable {
  /** Where, as in `127.0.0.1:8001`. */
  readonly address: string;
  close(): Promise<void>;
}

const PROBLEMS: Readonly<Record<string, string>> = {
  EADDRINUSE: "another program listens there; choose another port",
  EADDRNOTAVAIL: "this machine has no such address",
  EACCES: "a port below 1024 needs CAP_NET_BIND_SERVICE; " +
    "in a systemd service, add AmbientCapabilities=CAP_NET_BIND_SERVICE",
};

/** Why an address could not be listened on, in plain words. */
export function listenProblem(cause: unknown): string {
  return PROBLEMS[codeOf(cause) ?? ""] ?? messageOf(cause);
}

/** Listens on TCP, and runs `handler` for each client that `access` lets in. */
export function listenTcp(
  address: ListenAddress,
  access: Access,
  handler: ClientHandler,
  context: ListenerContext,
): Listener {
  checkExposure(address, access);
  const listener = bind(address);
  const isAllowed = access.allow?.length ? inRanges(access.allow) : isLoopback;
  const clients = new Clients(access.clients, handler, context);
  const accepting = clients.acceptFrom(listener, (socket) => {
    const host = plainAddress(socket.remoteAddr.hostname);
    const name = formatAddress({ hostname: host, port: socket.remoteAddr.port });
    const origin = { name, host, isLocal: isLoopback(host) };
    if (!isAllowed(host)) return clients.refuse(socket, origin, "it is not on the allow list");
    setSocketOptions(socket);
    clients.add(socket, origin);
  });
  const close = async (): Promise<void> => void await Promise.all([clients.close(), accepting]);
  return { address: formatAddress(listener.addr), close, [Symbol.asyncDispose]: close };
}

function bind(address: ListenAddress): Deno.TcpListener {
  try {
    return Deno.listen({ hostname: address.hostname, port: address.port });
  } catch (cause) {
    const problem = listenProblem(cause);
    throw new AxError(`cannot listen on ${formatAddress(address)}: ${problem}`, { cause });
  }
}
