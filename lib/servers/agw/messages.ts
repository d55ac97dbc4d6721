import { type AgwMessage, AgwParser } from "../../protocols/agw/message.ts";
import type { Clock, Timer } from "../../base/clock.ts";
import { AxError } from "../../base/errors.ts";
import type { Client } from "../../net/listening/client.ts";

/** How long a client gets to finish a message that it has begun. */
export const MESSAGE_TIME = 10_000;

/**
 * A client's messages, read only as fast as they are taken. AGW cannot find its place again after a
 * length that lies, so that ends the client.
 */
export async function* messagesOf(client: Client, clock: Clock): AsyncGenerator<AgwMessage> {
  const parser = new AgwParser();
  let unfinished: Timer | undefined;
  try {
    for await (const chunk of client.chunks()) {
      for (const message of parser.push(chunk)) {
        unfinished?.cancel();
        unfinished = undefined;
        if (client.signal.aborted) return;
        if (!/^[a-z]$/i.test(message.kind)) {
          throw new AxError("this is not AGW: a message has no kind");
        }
        yield message;
      }
      if (parser.pending === 0) continue;
      unfinished ??= clock.after(MESSAGE_TIME, () => {
        client.drop("this is not AGW: a message is shorter than it claims");
      });
    }
  } finally {
    unfinished?.cancel();
  }
}
