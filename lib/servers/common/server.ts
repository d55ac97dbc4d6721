import type { Client } from "../../net/listening/client.ts";
import type { Station } from "../../station/station.ts";
import type { Channels } from "./channels.ts";
import type { Logins } from "./logins.ts";

/** What a server is given when its listener starts. */
export interface ServerContext<Settings = unknown> {
  readonly station: Station;
  /** The listener's settings, among them the `keys` of the server's row in the table. */
  readonly settings: Settings;
  /** The ports that clients may use. */
  readonly channels: Channels;
  readonly logins: Logins;
  /** Whether the listener's `login` setting asks this client for a password. */
  needsLogin(client: Client): boolean;
  /** Takes one line, which is made printable and gets the server's name in front. */
  log(message: string): void;
}

/** One protocol at one address. Who may connect, and how many, is the listener's business. */
export interface Server {
  /** Whether its clients come and go too often for that to be logged. */
  readonly quiet?: boolean;
  /** What makes a URL of its address, for a terminal to open. */
  readonly scheme?: string;
  /**
   * Serves a client until its `chunks()` end or its `signal` is aborted, and then frees what it
   * held. Returning hangs up, and so does throwing an `AxError`, which is logged as the reason.
   */
  serve(client: Client): Promise<void>;
  /** Called once the last `serve` has returned. */
  close?(): void | Promise<void>;
}

/** What a server's file exports. If it throws, it has left nothing running. */
export type StartServer<Settings = unknown> = (
  context: ServerContext<Settings>,
) => Server | Promise<Server>;
