import { ByteQueue } from "../../base/byte_queue.ts";
import { concat, NO_BYTES } from "../../base/bytes.ts";
import { toByteString } from "../../base/text_encoding.ts";
import type { Client } from "../../net/listening/client.ts";
import { type Framing, withLength } from "./protocol.ts";
import { acceptWebSocket } from "./websocket.ts";

const LENGTH_SIZE = 2;

/** By length or as a WebSocket, whichever a client's first bytes show. Nothing means that it left. */
export async function framingOf(
  client: Client,
  origins: readonly string[],
): Promise<Framing | undefined> {
  const rest = client.chunks({ browsers: true });
  let first = NO_BYTES;
  while (first.length <= LENGTH_SIZE) {
    const { done, value } = await rest.next();
    if (done) return undefined;
    first = concat([first, value]);
  }
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield first;
    yield* rest;
  }
  // Any method counts, or a web page could hide requests in the body of a POST.
  if (/^[A-Z]{3}/.test(toByteString(first))) return acceptWebSocket(client, chunks(), origins);
  return { messages: byLength(chunks()), send: (message) => client.send(withLength(message)) };
}

async function* byLength(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const unread = new ByteQueue();
  for await (const chunk of chunks) {
    unread.push(chunk);
    while (unread.length >= LENGTH_SIZE) {
      const [high, low] = unread.peek();
      const whole = LENGTH_SIZE + (high << 8 | low);
      if (unread.length < whole) break;
      yield unread.take(whole).subarray(LENGTH_SIZE);
    }
  }
}
