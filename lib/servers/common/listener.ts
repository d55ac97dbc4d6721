import { printable } from "../../base/printable.ts";
import type { Client } from "../../net/listening/client.ts";
import type { ClientHandler, ListenerContext } from "../../net/listening/clients.ts";
import type { Place } from "../../net/listening/place.ts";
import type { Access } from "../../net/listening/settings.ts";
import type { Listener } from "../../net/listening/tcp_listener.ts";
import type { Station } from "../../station/station.ts";
import { Channels } from "./channels.ts";
import { type LoginRule, type Logins, mustLogIn } from "./logins.ts";
import type { StartServer } from "./server.ts";

/** The settings that every listener has. Those of its server's own stand beside them. */
export interface ListenerSettings extends Access {
  readonly address: Place;
  /** The names of the ports to offer. Defaults to all. */
  readonly ports?: readonly string[];
  /** Who must give a password, where the protocol has one. */
  readonly login?: LoginRule;
  /** The speed of a serial line. */
  readonly baud?: number;
}

/** What a listener is given by whoever runs it. */
export interface ListenerOwner {
  readonly station: Station;
  readonly logins: Logins;
  log(message: string): void;
}

/** Starts a server, and lets its clients in. */
export async function startListener(
  name: string,
  start: StartServer<Record<string, unknown>>,
  settings: ListenerSettings,
  { station, logins, log: report }: ListenerOwner,
): Promise<Listener> {
  const log = (message: string): void => report(`${name}: ${printable(message)}`);
  const needsLogin = ({ origin }: Client): boolean => mustLogIn(settings.login, origin);
  const channels = new Channels(station, settings.ports, { name, log });
  const server = await start({
    station,
    settings: { ...settings },
    channels,
    logins,
    needsLogin,
    log,
  });
  try {
    const context = { clock: station.clock, log, quiet: server.quiet };
    const listener = await listen(settings, (client) => server.serve(client), context);
    const close = (): Promise<void> => listener.close().finally(() => server.close?.());
    log(`listening on ${server.scheme ?? ""}${listener.address}`);
    // The command line may have opened only some of the station file's ports.
    if (settings.ports?.every((port) => !station.ports.has(port))) {
      const ports = settings.ports.join(", ");
      log(`${listener.address} has nothing to offer: none of its ports (${ports}) is open`);
    }
    return { address: listener.address, close, [Symbol.asyncDispose]: close };
  } catch (error) {
    await server.close?.();
    throw error;
  }
}

async function listen(
  settings: ListenerSettings,
  handler: ClientHandler,
  context: ListenerContext,
): Promise<Listener> {
  const { address } = settings;
  if (address.type === "pty") {
    const { listenPty } = await import("../../net/listening/pty_listener.ts");
    return listenPty(address.path, handler, context);
  }
  if (address.type === "serial") {
    const { listenSerial } = await import("./serial_listener.ts");
    return listenSerial(address.path, settings.baud, handler, context);
  }
  const { listenTcp } = await import("../../net/listening/tcp_listener.ts");
  return listenTcp(address, settings, handler, context);
}
