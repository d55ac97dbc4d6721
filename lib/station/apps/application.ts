import type { Connection } from "../../ax25/connection/connection.ts";
import { ByteQueue } from "../../base/byte_queue.ts";
import { messageOf } from "../../base/errors.ts";
import { LineReader } from "../../base/line_reader.ts";
import { hungUpHere, type StartedApp } from "../app.ts";
import type { AppContext, Station } from "../station.ts";

/**
 * An app as a class, of which one instance serves every caller. Any method may be async; a caller's
 * next input waits for it.
 *
 * ```ts
 * import { Application, type Connection } from "@ax25/ax";
 *
 * export default class Shout extends Application {
 *   override async onMessage(caller: Connection, line: string): Promise<void> {
 *     await caller.writeLine(line.toUpperCase());
 *   }
 * }
 * ```
 */
export class Application<Settings = unknown> {
  /** The station that runs it. */
  readonly station: Station;
  /** What logs and the node call it. */
  readonly name: string;
  /** As they were given to `addApp` or in the station file, or else `{}`. */
  readonly settings: Settings;
  /** Adds a line to the station's log. */
  readonly log: (message: string) => void;

  readonly #readers = new WeakMap<Connection, LineReader>();

  /** The station makes the one instance. Prepare things in {@link setup}. */
  constructor({ station, name, settings, log }: AppContext<Settings>) {
    this.station = station;
    this.name = name;
    this.settings = settings;
    this.log = log;
  }

  /** Lets the class itself be passed as an app. `addApp` calls it, and a script need not. */
  static start(context: AppContext): StartedApp {
    const app = new this(context);
    const ready = Promise.resolve(app.setup());
    ready.catch((error) => app.log(`setup failed: ${messageOf(error)}`));
    return {
      serve: (caller): Promise<void> => ready.then(() => app.#serve(caller)),
      stop: (): Promise<unknown> => ready.then(() => app.teardown(), () => {}),
    };
  }

  /** Runs once, before any caller is served. */
  setup(): unknown {
    return;
  }

  /** Runs once, when the app has been removed and its last caller has gone. */
  teardown(): unknown {
    return;
  }

  /** Runs when a caller has connected. */
  onStartup(_caller: Connection): unknown {
    return;
  }

  /** Takes each line, without its end. */
  onMessage(_caller: Connection, _line: string): unknown {
    return;
  }

  /** Takes bytes as they come. Unless it is overridden, it cuts them into lines for `onMessage`. */
  onBytes(caller: Connection, bytes: Uint8Array): unknown {
    return this.#passLines(caller, bytes);
  }

  /** Runs when a caller has gone, for whatever reason. */
  onShutdown(_caller: Connection): unknown {
    return;
  }

  /** Whether the caller came in on a port that is marked `sysop`. A callsign proves nothing. */
  isAdmin(caller: Connection): boolean {
    return caller.sysop;
  }

  async #serve(caller: Connection): Promise<void> {
    try {
      await this.onStartup(caller);
      for (let bytes; (bytes = await caller.read()) && !await hungUpHere(caller);) {
        await this.onBytes(caller, bytes);
      }
      const last = this.#readers.get(caller)?.last();
      if (last !== undefined && !await hungUpHere(caller)) await this.onMessage(caller, last);
    } finally {
      await this.onShutdown(caller);
    }
  }

  async #passLines(caller: Connection, bytes: Uint8Array): Promise<void> {
    const reader = this.#readers.get(caller) ?? new LineReader();
    this.#readers.set(caller, reader);
    const queue = new ByteQueue();
    queue.push(bytes);
    for (let line; (line = reader.next(queue)) !== undefined && !await hungUpHere(caller);) {
      await this.onMessage(caller, line);
    }
  }
}
