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
 * The app behind a listener: the station's of that name, or else a copy of the one that ships,
 * which stays off the air. It is looked for anew for each caller, since a reload replaces apps.
 */
export class OfferedApp {
  readonly #name: string;
  readonly #port: string;
  readonly #context: ServerContext;
  #copy: Promise<AppRunner> | undefined;

  /** `port` is what the app is told that its callers come from. */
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
    const app = running?.app ?? await (this.#copy ??= this.#startCopy()).catch((error) => {
      // What kept it from starting may be mended before the next caller.
      this.#copy = undefined;
      throw error;
    });
    const ends = { ...visitor, local, port: this.#port, incoming: true };
    const caller = clientConnection(client, wire, ends, station.clock);
    station.sessions.open(caller).app = this.#name;
    // An app that is slow to notice a hang-up must not keep the client's place.
    app.serve(caller);
    await caller.closed;
  }

  async close(): Promise<void> {
    await this.#copy?.then((copy) => copy.shutDown(), () => {});
  }

  async #startCopy(): Promise<AppRunner> {
    const [{ station, log }, name] = [this.#context, this.#name];
    const started = startApp(await loadApp(name), { station, name, settings: {}, log });
    return new AppRunner(name, started, ({ message }) => log(message), station.clock);
  }
}
