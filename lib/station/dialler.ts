// The one dialler: it calls a station, a node, one of the station's apps or a TCP service.
import { ConnectionError } from "../ax25/connection/carrier.ts";
import type { Connection } from "../ax25/connection/connection.ts";
import { connectionPair } from "../ax25/connection/connection_pair.ts";
import { Address, type AddressLike } from "../ax25/frame/address.ts";
import { AxError, UsageError } from "../base/errors.ts";
import { Client } from "../net/listening/client.ts";
import { clientConnection, plainWire } from "../net/listening/client_connection.ts";
import { formatAddress, type ListenAddress } from "../net/listening/settings.ts";
import { connectTcp } from "../net/tcp.ts";
import type { RunningApp } from "./app.ts";
import type { IncomingCall } from "./listeners.ts";
import { LoopGuard } from "./loop_guard/loop_guard.ts";
import type { ConnectOptions } from "./options.ts";
import type { Session } from "./session.ts";
import type { Station } from "./station.ts";

/** A station on a port. With no port, path or PID, a known node is called by NET/ROM. */
interface StationDestination extends Pick<ConnectOptions, "port" | "via" | "pid"> {
  readonly type: "station";
  readonly name: AddressLike;
}

/** A NET/ROM node, or one of its NetRomX services. */
interface NodeDestination {
  readonly type: "node";
  readonly name: AddressLike;
  readonly service?: number;
}

/** One of the station's own apps. The call stays in memory, since a station does not hear itself. */
interface AppDestination {
  readonly type: "app";
  readonly app: RunningApp;
  /** The address that the app is called by. Defaults to the caller's. */
  readonly address?: Address;
  /** What the app is told of its caller. */
  readonly caller: { readonly port: string; readonly sysop: boolean; readonly guest?: boolean };
  /** What the app's accept hooks are told. Without it they are not asked. */
  readonly arrival?: Omit<IncomingCall, "local" | "remote">;
}

/** A TCP service. Unless it is `raw`, its CRLF is the air's CR. */
interface TcpDestination {
  readonly type: "tcp";
  readonly address: ListenAddress;
  readonly raw: boolean;
}

/** Anything that can be called. */
export type Destination = StationDestination | NodeDestination | AppDestination | TcpDestination;

/** Who makes a call. */
export interface DialOptions extends Pick<ConnectOptions, "call" | "by" | "signal" | "onReset"> {
  /** The session whose onward call this is. The list of sessions shows the two as one. */
  readonly parent?: Session;
  /** The server whose client makes the call, such as `tnc2` or `console`. */
  readonly holder?: string;
}

/** Makes a call. It throws a `ConnectionError` if a station, node or app refuses or is silent. */
export async function dial(
  station: Station,
  destination: Destination,
  { parent, holder, ...options }: DialOptions = {},
): Promise<Connection> {
  const list = (connection: Connection): Connection => {
    if (parent) station.sessions.open(connection).parent = parent;
    return holder === undefined ? connection : station.sessions.heldBy(holder, connection);
  };
  switch (destination.type) {
    case "station": {
      const { name, port, via, pid } = destination;
      return list(await station.connect(name, { ...options, port, via, pid }));
    }
    case "node": {
      const { name, service } = destination;
      if (!station.netrom) throw new AxError("NET/ROM is off");
      return list(await station.netrom.connect(name, { ...options, service }));
    }
    case "app": {
      const [appEnd, callerEnd] = callApp(destination, callerOf(station, options));
      // An app's session is that of its own end.
      list(appEnd);
      if (parent) LoopGuard.share(parent.connection, appEnd);
      return callerEnd;
    }
    case "tcp":
      return list(await callTcp(destination, station, options));
  }
}

function callerOf(station: Station, { call = station.call }: DialOptions): Address {
  if (call === undefined) throw new UsageError("the station has no callsign, so it may not send");
  // A telnet user's name need not be a legal address.
  return call instanceof Address ? call : Address.parse(call);
}

function callApp(destination: AppDestination, remote: Address): [Connection, Connection] {
  const { app, address: local = remote, caller, arrival } = destination;
  if (arrival && !app.accepts({ ...arrival, local, remote })) {
    throw new ConnectionError("refused", `${local}`);
  }
  const ends = connectionPair({ ...caller, local, remote, incoming: true });
  app.serve(ends[0]);
  return ends;
}

async function callTcp(
  { address, raw }: TcpDestination,
  station: Station,
  options: DialOptions,
): Promise<Connection> {
  const { clock } = station;
  const local = callerOf(station, options);
  const { signal } = options;
  const socket = await connectTcp(address, { clock, signal }, "is the service running?");
  const client = new Client(socket, { name: formatAddress(address), isLocal: false }, clock);
  const ends = { local, remote: station.call ?? local, port: "tcp", incoming: false, sysop: false };
  const connection = clientConnection(client, plainWire(client, raw), ends, clock);
  connection.closed.then(() => client.close());
  return connection;
}
