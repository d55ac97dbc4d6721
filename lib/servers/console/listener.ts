import { messageOf } from "../../base/errors.ts";
import type { Client } from "../../net/listening/client.ts";
import { Clients } from "../../net/listening/clients.ts";
import { HAS_LOCAL_SOCKETS, listenPrivately } from "../../platform/local_sockets.ts";
import type { Station } from "../../station/station.ts";
import type { EventFeed } from "./event_feed.ts";

const MAX_CONSOLES = 16;
/** The name of a station's socket, which holds its process id. */
export const SOCKET_NAME = /^(\d+)-[\da-f]+\.sock$/;

/** Where the stations that use a data folder have their sockets. */
export function socketFolder(data: string): string {
  return `${data}/consoles`;
}

/**
 * Lets this user's consoles attach, through a socket in the first data folder where one can be
 * made. If there is none, it calls `warn` and the station runs without.
 */
export function listenForConsoles(
  station: Station,
  events: EventFeed,
  folders: readonly string[],
  warn: (message: string) => void,
): AsyncDisposable | undefined {
  if (!HAS_LOCAL_SOCKETS) return undefined;
  let problem: unknown;
  for (const data of folders) {
    try {
      const path = `${socketFolder(data)}/${Deno.pid}-${crypto.randomUUID().slice(0, 4)}.sock`;
      // Whoever can reach the socket is the sysop.
      const listener = listenPrivately(path);
      const serve = async (client: Client): Promise<void> =>
        (await import("./session.ts")).serveConsole(client, station, events);
      const clients = new Clients(MAX_CONSOLES, serve, {
        clock: station.clock,
        // Every `ax console` probes each station, so plain connects and disconnects are not logged.
        log: (line): void => void (/^(dropped|refused)/.test(line) && warn(line)),
      });
      const origin = { name: "a console", isLocal: true };
      const accepting = clients.acceptFrom(listener, (socket) => clients.add(socket, origin));
      return {
        async [Symbol.asyncDispose](): Promise<void> {
          await Promise.all([clients.close(), accepting]);
          await Deno.remove(path).catch(() => {});
        },
      };
    } catch (error) {
      problem = error;
    }
  }
  warn(`ax console cannot attach to this station: ${messageOf(problem)}`);
  return undefined;
}
