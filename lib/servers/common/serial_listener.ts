import { ByteQueue } from "../../base/byte_queue.ts";
import { AxError, messageOf } from "../../base/errors.ts";
import { validate } from "../../base/schema.ts";
import { parsePortUrl } from "../../net/port_url.ts";
import { serialTransport } from "../../ports/serial/transport.ts";
import { portSettingsSchema } from "../../ports/common/settings.ts";
import type { Transport } from "../../net/transport.ts";
import type { ByteStream } from "../../net/listening/client.ts";
import type { ClientHandler, ListenerContext } from "../../net/listening/clients.ts";
import { listenLine } from "../../net/listening/line_listener.ts";
import type { Listener } from "../../net/listening/tcp_listener.ts";

/** Runs `handler` for whatever is on a serial line, and opens the line again when that ends. */
export async function listenSerial(
  path: string,
  baud: number | undefined,
  handler: ClientHandler,
  context: ListenerContext,
): Promise<Listener> {
  const { clock, log: notice } = context;
  const open = serialTransport(parsePortUrl(path), validate(portSettingsSchema, { baud }));
  let first: Transport | undefined;
  try {
    first = await open({ clock, notice, signal: new AbortController().signal });
  } catch (cause) {
    throw new AxError(`cannot listen on ${path}: ${messageOf(cause)}`, { cause });
  }
  let released = Promise.resolve();
  const accept = async (signal: AbortSignal): Promise<ByteStream> => {
    await released;
    const transport = first ?? await open({ clock, notice, signal });
    first = undefined;
    return streamOf(transport, () => released = transport.close().catch(() => {}));
  };
  // The far end of a cable is another machine.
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
