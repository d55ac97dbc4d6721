import type { Connection } from "../../core/connection.ts";
import { connectionPair } from "../../core/connection_pair.ts";
import { AxError } from "../../core/errors.ts";
import { Address } from "../../frame/address.ts";
import { createFrame } from "../../frame/create.ts";
import type { RunningApp } from "../../station/app.ts";
import type { Port } from "../../station/port.ts";
import type { Station } from "../../station/station.ts";
import { awaitRoomToCall, sendPaced } from "../air_backlog.ts";
import type { ServerContext } from "../server.ts";
import type { Open } from "./hosted_link.ts";
import type { Target } from "./target.ts";

/** What programs written for BPQ and XRouter call to reach the node's own commands. */
const SWITCH = "SWITCH";

/** The offered port of a name or a number from 1, or with neither the first gateway. */
export function findPort({ channels }: ServerContext, wanted?: string): Port | undefined {
  const offered = channels.names.map((_, number) => channels.port(number));
  if (wanted === undefined) return offered.find((port) => port?.gateway);
  if (/^\d+$/.test(wanted)) return offered[Number(wanted) - 1];
  return offered.find((port) => port?.name.toLowerCase() === wanted.toLowerCase());
}

/** Whether a NET/ROM node is known, and its route starts on an offered port. */
export function reachesNode({ station, channels }: ServerContext, name: string): boolean {
  const [route] = station.netrom?.node(name)?.routes ?? [];
  return route !== undefined && channels.numberOf(route.port) !== undefined;
}

/** Calls one of the station's own apps, a known NET/ROM node, or else a station on a port. */
export function dial(context: ServerContext, call: Address, target: Target): Open {
  const { station } = context;
  const { name, via } = target;
  return async (signal) => {
    const app = via.length === 0 && ownApp(station, name);
    if (app) return visit(app, call, name === SWITCH && station.call || Address.lenient(name));
    if (name === SWITCH) throw new AxError("the station runs no node");
    if (target.port === undefined && via.length === 0 && reachesNode(context, name)) {
      return await station.connect(name, { call, signal });
    }
    const port = portFor(context, target);
    await awaitRoomToCall(port, station.clock, signal);
    return await station.connect(name, { port: port.name, via, call, signal });
  };
}

/** Sends a UI frame when the port's backlog allows. */
export async function sendDatagram(
  context: ServerContext,
  src: Address,
  target: Target,
  info: Uint8Array,
  signal: AbortSignal,
): Promise<void> {
  const frame = createFrame({ src, dest: target.name, via: target.via, info });
  await sendPaced(portFor(context, target), frame, context.station.clock, signal);
}

/** A station does not hear itself, so its own apps are reached in memory. */
export function ownApp({ apps, alias, call }: Station, name: string): RunningApp | undefined {
  if (name === SWITCH) return apps.find((app) => app.name === "node");
  const wanted = call && alias?.equals(Address.lenient(name)) ? call : Address.lenient(name);
  return apps.find((app) => [app.alias, ...app.addresses.values()].some((a) => a?.equals(wanted)));
}

function visit(app: RunningApp, remote: Address, local: Address): Connection {
  const ends = { local, remote, port: "host", incoming: true, sysop: false };
  const [appEnd, clientEnd] = connectionPair(ends);
  app.serve(appEnd);
  return clientEnd;
}

function portFor(context: ServerContext, { port: wanted }: Target): Port {
  const port = findPort(context, wanted);
  if (port) return port;
  throw new AxError(wanted ? `there is no port ${wanted}` : "no port leads to other stations");
}
