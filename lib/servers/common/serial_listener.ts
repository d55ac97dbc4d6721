import { ByteQueue } from "../../base/byte_queue.ts";
import { AxError, messageOf } from "../../base/errors.ts";
import { parsePortUrl } from "../../net/port_url.ts";
import { openSerial } from "../../platform/serial.ts";
import type { Transport } from "../../base/streams.ts";
import type { ByteStream } from "../../base/streams.ts";
import type { ClientHandler, ListenerContext } from "../../net/listening/clients.ts";
import { listenLine } from "../../net/listening/line_listener.ts";
import type { Listener } from "../../net/listening/tcp_listener.ts";

const DEFAULT_BAUD = 9600;

/** Runs `handler` for whatever is on a serial line, and opens the line again when that ends. */
export async function listenSerial(
  path: string,
  baud: number | undefined,
  handler: ClientHandler,
  context: ListenerContext,
): Promise<Listener> {
  const { target } = parsePortUrl(path);
  const open = (): Promise<Transport> =>
    openSerial(target, { baud: baud ?? DEFAULT_BAUD }, context.clock);
  let first: Transport | undefined;
  try {
    first = await open();
  } catch (cause) {
    throw new AxError(`cannot listen on ${path}: ${messageOf(cause)}`, { cause });
  }
  let released = Promise.resolve();
  const accept = async (): Promise<ByteStream> => {
    await released;
    const transport = first ?? await open();
    first = undefined;
    return streamOf(transport, () => released = transport.close().catch(() => {}));
  };
  // A serial line leads to another machine, so it counts as remote for logins.
  const origin = { name: path, isLocal: false };
  return listenLine({ accept, close: () => released }, origin, handler, context);
}

function streamOf(transport: Transport, close: () => void): ByteStream {
  const unread = new ByteQueue();
  return {
    async read(buffer): Promise<number> {
      if (unread.length === 0) unread.push(await transport.read());
      const bytes = unread.take(buffer.length);
      buffer.set(bytes);
      return bytes.length;
    },
    write: (bytes) => transport.write(bytes).then(() => bytes.length),
    close,
  };
}
