import { NO_BYTES } from "../base/bytes.ts";
import type { Clock } from "../base/clock.ts";
import { formatDuration } from "../base/duration.ts";
import { AxError, codeOf, messageOf } from "../base/errors.ts";
import { within } from "../base/wait.ts";
import { type HostPort, parseHostPort, type PortUrl } from "./port_url.ts";
import { type Transport, TRANSPORT_TIMEOUT_MS } from "../base/streams.ts";
import type { OpenTransport } from "./transport.ts";

export const KISS_PORT = 8001;
const READ_SIZE = 16 * 1024;
/** How long the other end gets to hang up in turn, which shows that it has read everything. */
const LINGER_MS = 1000;

export const CLOSED = "the other end closed the connection";
const NO_HOST = "no such host; check its name";
const UNREACHABLE = "the host cannot be reached; check its address and the network";
const PROBLEMS: Readonly<Record<string, string>> = {
  ECONNRESET: "the other end dropped the connection",
  EPIPE: CLOSED,
  EHOSTUNREACH: UNREACHABLE,
  ENETUNREACH: UNREACHABLE,
  ENOTFOUND: NO_HOST,
  EAI_AGAIN: NO_HOST,
  // Deno's UDP sockets have no name for either of those.
  UNKNOWN: UNREACHABLE,
};

/** Why the network failed, in plain words. */
export function networkProblem(cause: unknown): string {
  const message = messageOf(cause);
  if (/lookup address/.test(message)) return NO_HOST;
  return PROBLEMS[codeOf(cause) ?? ""] ?? message;
}

function fail(cause: unknown): never {
  throw cause instanceof AxError ? cause : new AxError(networkProblem(cause), { cause });
}

/** `hint` is added to the error if the connection is refused. */
export async function connectTcp(
  { hostname, port }: Required<HostPort>,
  { clock, signal }: { clock: Clock; signal?: AbortSignal },
  hint: string,
): Promise<Deno.TcpConn> {
  const late = new AbortController();
  const connecting = Deno.connect({
    hostname,
    port,
    signal: signal ? AbortSignal.any([signal, late.signal]) : late.signal,
  });
  const socket = await within(clock, TRANSPORT_TIMEOUT_MS, connecting, () => {
    late.abort();
    const waited = formatDuration(TRANSPORT_TIMEOUT_MS);
    throw new AxError(`no answer in ${waited}; check the address and any firewall`);
  }).catch((cause) => {
    if (codeOf(cause) !== "ECONNREFUSED") fail(cause);
    throw new AxError(`connection refused; ${hint}`, { cause });
  });
  setSocketOptions(socket);
  return socket;
}

/** Turns off Nagle's algorithm, and turns on TCP keep-alive to detect a vanished peer. */
export function setSocketOptions(socket: Deno.TcpConn): void {
  try {
    socket.setNoDelay(true);
    socket.setKeepAlive(true);
  } catch { /* It has been reset already, which its first read will show. */ }
}

export function tcpTransport(
  url: PortUrl,
  defaultPort: number = KISS_PORT,
  hint: string = "is the modem running, with KISS on that port?",
): OpenTransport {
  const address = parseHostPort(url, defaultPort);
  return async (context): Promise<Transport> =>
    new TcpTransport(await connectTcp(address, context, hint), context.clock);
}

class TcpTransport implements Transport {
  readonly #socket: Deno.TcpConn;
  readonly #clock: Clock;
  readonly #buffer = new Uint8Array(READ_SIZE);
  #wrote = false;
  /** The system reports a reset only once, and `close` must know of it too. */
  #readError: unknown;

  constructor(socket: Deno.TcpConn, clock: Clock) {
    this.#socket = socket;
    this.#clock = clock;
  }

  async read(): Promise<Uint8Array> {
    const count = await this.#socket.read(this.#buffer).catch((error) =>
      fail(this.#readError = error)
    );
    if (count === null) throw new AxError(CLOSED);
    return this.#buffer.slice(0, count);
  }

  async write(bytes: Uint8Array): Promise<void> {
    this.#wrote = true;
    for (let at = 0; at < bytes.length;) {
      const writing = this.#socket.write(bytes.subarray(at));
      at += await within(this.#clock, TRANSPORT_TIMEOUT_MS, writing, () => {
        throw new AxError("the other end takes no more data");
      }).catch(fail);
    }
  }

  async close(): Promise<void> {
    // Closing a socket with unread input resets it, and the other end may then lose our last bytes.
    const hangUp = async (): Promise<void> => {
      // Only a write shows that the other end had gone before our last bytes reached it.
      await this.#socket.write(NO_BYTES);
      await this.#socket.closeWrite();
      while (await this.#socket.read(this.#buffer) !== null);
      if (this.#readError) throw this.#readError;
    };
    try {
      if (this.#wrote) await within(this.#clock, LINGER_MS, hangUp(), () => {}).catch(fail);
    } finally {
      this.#socket.close();
    }
  }
}
