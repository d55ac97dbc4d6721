import { NO_BYTES } from "../core/bytes.ts";
import type { Clock } from "../core/clock.ts";
import { formatDuration } from "../core/duration.ts";
import { AxError, codeOf, messageOf } from "../core/errors.ts";
import { within } from "../core/wait.ts";
import { parseHostPort, type PortUrl } from "./port_url.ts";
import { type OpenTransport, type Transport, TRANSPORT_PATIENCE } from "./transport.ts";

const KISS_PORT = 8001;
const READ_SIZE = 16 * 1024;
/** How long the other end gets to hang up in turn, which shows that it has read everything. */
const LINGER = 1000;

const UNREACHABLE = "the host cannot be reached; check its address and the network";
const PROBLEMS: Readonly<Record<string, string>> = {
  ECONNREFUSED: "connection refused; is the modem running, with KISS on that port?",
  ECONNRESET: "the other end dropped the connection",
  EPIPE: "the other end closed the connection",
  EHOSTUNREACH: UNREACHABLE,
  ENETUNREACH: UNREACHABLE,
};

function fail(cause: unknown): never {
  const message = messageOf(cause);
  const problem = /lookup address/.test(message)
    ? "no such host; check its name"
    : PROBLEMS[codeOf(cause) ?? ""];
  throw cause instanceof AxError ? cause : new AxError(problem ?? message, { cause });
}

export function tcpTransport(url: PortUrl): OpenTransport {
  const address = parseHostPort(url, KISS_PORT);
  return async ({ clock, signal }): Promise<Transport> => {
    const late = new AbortController();
    const connecting = Deno.connect({ ...address, signal: AbortSignal.any([signal, late.signal]) });
    const socket = await within(clock, TRANSPORT_PATIENCE, connecting, () => {
      late.abort();
      const waited = formatDuration(TRANSPORT_PATIENCE);
      throw new AxError(`no answer in ${waited}; check the address and any firewall`);
    }).catch(fail);
    return new TcpTransport(socket, clock);
  };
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
    socket.setNoDelay(true);
    socket.setKeepAlive(true);
  }

  async read(): Promise<Uint8Array> {
    const count = await this.#socket.read(this.#buffer).catch((error) =>
      fail(this.#readError = error)
    );
    if (count === null) throw new AxError(PROBLEMS.EPIPE);
    return this.#buffer.slice(0, count);
  }

  async write(bytes: Uint8Array): Promise<void> {
    this.#wrote = true;
    for (let at = 0; at < bytes.length;) {
      const writing = this.#socket.write(bytes.subarray(at));
      at += await within(this.#clock, TRANSPORT_PATIENCE, writing, () => {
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
      if (this.#wrote) await within(this.#clock, LINGER, hangUp(), () => {}).catch(fail);
    } finally {
      this.#socket.close();
    }
  }
}
