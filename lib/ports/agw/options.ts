import type { Clock } from "../../base/clock.ts";
import type { WaitOptions } from "../../base/wait.ts";
import type { AddressLike } from "../../ax25/frame/address.ts";
import type { PathLike } from "../../ax25/frame/path.ts";
import type { AgwLinkEnds } from "./events.ts";
import type { AgwHandler } from "./handlers.ts";

/** Options of `AgwClient.open`. */
export interface AgwClientOptions extends WaitOptions {
  /** The name to log in with. */
  user?: string;
  /** With one, the client logs in before `open` resolves. */
  password?: string;
  /** How long the engine gets to answer a request. Defaults to `"5s"`. */
  timeout?: string;
  /** The first handlers of the chain. */
  handlers?: readonly AgwHandler[];
  /** Told when a handler or hook throws, or a link is given up. Defaults to a process warning. */
  onError?: (error: Error) => void;
  /** Runs the timeouts. Defaults to the system's. */
  clock?: Clock;
}

/** Options of a request that concerns one radio port. */
export interface AgwPortOptions extends WaitOptions {
  /** The engine's radio port, from 0, which is the default. */
  port?: number;
}

/** Where a frame or a call goes out. */
export interface AgwRouteOptions extends AgwPortOptions {
  /** The address to send from. */
  call: AddressLike;
  /** The digipeaters, without stars. */
  via?: PathLike;
  /** Defaults to 0xF0, plain text. */
  pid?: number;
}

/** Options of `AgwClient.listen`. */
export interface AgwListenOptions extends AgwPortOptions {
  /** The address to answer to. */
  call: AddressLike;
  /** Decides whether to keep a call. One that it refuses, or throws on, is hung up on. */
  accept?: (call: AgwLinkEnds) => boolean;
}
