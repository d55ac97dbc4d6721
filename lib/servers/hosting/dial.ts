// Where the calls and UI frames of TNC2, WA8DED and RHP clients go.
import { callOwnApp } from "../../station/apps/own_app.ts";
import { AxError } from "../../base/errors.ts";
import { Address } from "../../ax25/frame/address.ts";
import { createFrame } from "../../ax25/frame/create.ts";
import type { RunningApp } from "../../station/app.ts";
import type { Port } from "../../station/port.ts";
import { awaitRoomToCall, sendPaced } from "../common/air_backlog.ts";
import type { ServerContext } from "../common/server.ts";
import type { Open } from "./hosted_link.ts";
import type { Target } from "./target.ts";

/** What programs written for BPQ and XRouter call to reach the node's own commands. */
const SWITCH = "SWITCH";

/** Whether a NET/ROM node is known, and its route starts on an offered port. */
export function reachesNode({ station, channels }: ServerContext, name: string): boolean {
  const [route] = station.netrom?.node(name)?.routes ?? [];
  return route !== undefined && channels.offers(route.port);
}

/** Calls one of the station's own apps, a known NET/ROM node, or else a station on a port. */
export function dial(context: ServerContext, call: Address, target: Target): Open {
  const { station, channels } = context;
  const { name, via } = target;
  return async (signal) => {
    const app = via.length === 0 && ownApp(context, name);
    if (app) {
      const local = name === SWITCH && station.call || Address.lenient(name);
      // An accept hook is always told a port, so one stands in.
      const port = channels.find();
      const ends = { local, remote: call, port: "host", sysop: false };
      return callOwnApp(app, ends, port && { port, via: [] }, (end) => channels.hold(end));
    }
    if (name === SWITCH) throw new AxError("the station runs no node; add it, as with --app node");
    if (target.port === undefined && via.length === 0 && reachesNode(context, name)) {
      return await channels.connect(name, { call, signal });
    }
    const port = portFor(context, target);
    await awaitRoomToCall(port, station.clock, signal);
    return await channels.connect(name, { port: port.name, via, call, signal });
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

/** The station's own app that a name leads to, on the offered ports. */
export function ownApp({ station, channels }: ServerContext, name: string): RunningApp | undefined {
  const { apps, alias, call, ports } = station;
  const offeredAddresses = (app: RunningApp): Address[] =>
    [...app.addresses].filter(([port]) =>
      channels.offers(port) &&
      (ports.get(port)?.settings.apps?.includes(app.name) ?? true)
    ).map(([, address]) => address);
  if (name === SWITCH) {
    return apps.find((app) =>
      app.name === "node" && (app.addresses.size === 0 || offeredAddresses(app).length > 0)
    );
  }
  const wanted = call && alias?.equals(Address.lenient(name)) ? call : Address.lenient(name);
  return apps.find((app) =>
    offeredAddresses(app).some((address) => address.equals(wanted) || app.alias?.equals(wanted))
  );
}

function portFor({ channels }: ServerContext, { port: wanted }: Target): Port {
  const port = channels.find(wanted);
  if (port) return port;
  throw new AxError(wanted ? `there is no port ${wanted}` : "no port leads to other stations");
}
