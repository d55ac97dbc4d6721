import type { Connection } from "../ax25/connection/connection.ts";
import type { CallHandler } from "../ax25/connection/serve.ts";
import type { Address, AddressLike } from "../ax25/frame/address.ts";
import { UsageError } from "../base/errors.ts";
import type { IncomingCall, ListenOptions } from "./listeners.ts";
import type { Subscription } from "./subscription.ts";

/**
 * `AppContext` without the station, whose import here would make a cycle.
 *
 * @internal Public as part of `AppContext`.
 */
export interface AppBasics<Settings> {
  /** The app's name in logs and lists. */
  readonly name: string;
  /** As they were given to `addApp`, or else `{}`. */
  readonly settings: Settings;
  /** Adds a line to the station's log, under the app's name. */
  log(message: string): void;
}

/** What an app's `start` gives. */
export interface StartedApp {
  /** Serves one caller. Returning hangs up. */
  serve: CallHandler;
  /** Decides whether to answer a call. */
  accept?(call: IncomingCall): boolean;
  /** Whether its rules shut a station out. A reload asks, and hangs up on such callers. */
  excludes?(remote: Address): boolean;
  /** Frees what the callers shared, once the app is removed and the last of them has gone. */
  stop?(): unknown;
}

/**
 * An app is a function for each caller, or an object with a `start`.
 *
 * @internal
 */
export type AppWith<Context> =
  | ((caller: Connection, context: Context) => unknown)
  | { readonly name?: string; start(context: Context): StartedApp };

/** Options of `Station.addApp`. */
export interface AppOptions<Settings = unknown> extends ListenOptions {
  /** For logs and errors. Defaults to the name of the function or class. */
  name?: string;
  /** Defaults to the one in `call`, or else to the first that is free, port by port. */
  ssid?: number;
  /** A second address that it answers to, which is also its name in a NET/ROM network. */
  alias?: AddressLike;
  /** Above 0, NET/ROM advertises it with this quality. It needs an alias and its own address. */
  quality?: number;
  /** The NetRomX service number that leads to it. The apps that ship have theirs by name. */
  service?: number;
  /** Handed to the app in its context. */
  settings?: Settings;
}

/** An app on a station. Closing it, or disposing of it, removes it; its callers may finish. */
export interface RunningApp extends Subscription {
  /** Its name in logs and lists. */
  readonly name: string;
  /** A second address that it answers to, which is also its name in a NET/ROM network. */
  readonly alias?: Address;
  /** The quality that NET/ROM advertises it with, or 0 if it is not advertised. */
  readonly quality: number;
  /** The NetRomX service number that leads to it. */
  readonly service?: number;
  /** The address that it answers to, by the name of the port. */
  readonly addresses: ReadonlyMap<string, Address>;
  /** Whether its accept hooks would take a call. */
  accepts(call: IncomingCall): boolean;
  /** Runs the app for a caller from anywhere. It resolves after the hang-up, and never rejects. */
  serve(connection: Connection): Promise<void>;
}

/** How an app is known beside its address. */
export type PublicNames = Pick<RunningApp, "alias" | "quality" | "service">;

export function nameOf<Context>({ name }: AppWith<Context>): string {
  return name && name !== "default" ? name : "app";
}

/** A class is a function too, so `start` is looked for first. */
export function startApp<Context extends AppBasics<unknown>>(
  app: AppWith<Context>,
  context: Context,
): StartedApp {
  if (!("start" in app)) return { serve: (caller): unknown => app(caller, context) };
  const started = app.start(context);
  if (typeof started?.serve === "function") return started;
  if (started instanceof Promise) started.catch(() => {});
  throw new UsageError(`the start of app ${context.name} must return { serve }, and not be async`);
}

export function isApp(value: unknown): value is AppWith<unknown> {
  return typeof value === "function" ||
    typeof value === "object" && value !== null && "start" in value &&
      typeof value.start === "function";
}

/** Whether this end has hung up. What a caller sent before it hung up itself still counts. */
export async function hungUpHere(caller: Connection): Promise<boolean> {
  if (caller.state !== "closed") return caller.state === "closing";
  return ["local", "aborted"].includes(await caller.closed);
}
