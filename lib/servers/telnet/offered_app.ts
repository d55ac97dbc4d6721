import { loadApp } from "../../features/apps/catalogue.ts";
import { UsageError } from "../../base/errors.ts";
import type { Client } from "../../net/listening/client.ts";
import { clientConnection, type Wire } from "../../net/listening/client_connection.ts";
import { startApp } from "../../station/app.ts";
import { AppRunner } from "../../station/app_runner.ts";
import type { ServerContext } from "../common/server.ts";
import type { Visitor } from "./login.ts";
import { appNamed } from "../../station/local_apps.ts";

/**
 * The app behind a listener: the station's app of that name, or else a private instance of the
 * built-in one. It is looked up for each caller, since a reload replaces apps.
 */
export class OfferedApp {
  readonly #name: string;
  readonly #port: string;
  readonly #context: ServerContext;
  #builtIn: Promise<AppRunner> | undefined;

  /** `port` is the port name that the app sees on its callers. */
  constructor(name: string, port: string, context: ServerContext) {
    this.#name = name;
    this.#port = port;
    this.#context = context;
  }

  async serve(client: Client, wire: Wire, visitor: Visitor): Promise<void> {
    const { station } = this.#context;
    // The sysop chose the app for this listener, so no port's rules apply.
    const running = appNamed(station, this.#name, { sysop: true });
    const local = running?.addresses[0] ?? station.call;
    if (!local) throw new UsageError("an app needs the station to have a callsign");
    const app = running?.app ?? await (this.#builtIn ??= this.#startBuiltIn()).catch((error) => {
      // The next caller tries again, in case the cause has been fixed.
      this.#builtIn = undefined;
      throw error;
    });
    const ends = { ...visitor, local, port: this.#port, incoming: true };
    const caller = clientConnection(client, wire, ends, station.clock);
    station.sessions.open(caller).app = this.#name;
    // Waits for the connection rather than the app, so that a slow app cannot hold a client's slot.
    app.serve(caller);
    await caller.closed;
  }

  async close(): Promise<void> {
    await this.#builtIn?.then((app) => app.shutDown(), () => {});
  }

  async #startBuiltIn(): Promise<AppRunner> {
    const [{ station, log }, name] = [this.#context, this.#name];
    const started = startApp(await loadApp(name), { station, name, settings: {}, log });
    return new AppRunner(name, started, ({ message }) => log(message), station.clock);
  }
}
