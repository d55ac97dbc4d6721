import { messageOf } from "../../base/errors.ts";
import { sleep } from "../../base/wait.ts";
import type { ByteStream } from "../../base/streams.ts";
import type { ClientOrigin } from "./client.ts";
import { type ClientHandler, Clients, type ListenerContext } from "./clients.ts";
import type { Listener } from "./tcp_listener.ts";

/** The least time between clients, so that a handler that returns at once cannot busy-loop. */
const MIN_CLIENT_INTERVAL_MS = 100;
const RETRY_MS = 1000;

/** A device that has one client at a time. */
export interface Line {
  /** Waits for the next client. */
  accept(signal: AbortSignal): Promise<ByteStream>;
  close(): void | Promise<void>;
}

/** Runs `handler` for one client of a line after another, and outlasts the line's failures. */
export function listenLine(
  line: Line,
  origin: ClientOrigin,
  handler: ClientHandler,
  context: ListenerContext,
): Listener {
  const { clock, log } = context;
  const clients = new Clients(1, handler, context);
  const closing = new AbortController();
  const { signal } = closing;
  const run = async (): Promise<void> => {
    for (let failing = false; !signal.aborted;) {
      let pause = RETRY_MS;
      try {
        const stream = await line.accept(signal);
        const since = clock.now();
        failing = false;
        await clients.add(stream, origin);
        pause = since + MIN_CLIENT_INTERVAL_MS - clock.now();
      } catch (error) {
        if (!failing && !signal.aborted) log(`lost ${origin.name}: ${messageOf(error)} (retrying)`);
        failing = true;
      }
      if (pause > 0) await sleep(clock, pause, signal).catch(() => {});
    }
  };
  const running = run();
  const close = async (): Promise<void> => {
    closing.abort();
    await Promise.all([clients.close(), running]);
    await line.close();
  };
  return { address: origin.name, close, [Symbol.asyncDispose]: close };
}
