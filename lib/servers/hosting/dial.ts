// Where the calls and UI frames of TNC2, WA8DED and RHP clients go.
import { AxError } from "../../base/errors.ts";
import { Address } from "../../ax25/frame/address.ts";
import { createFrame } from "../../ax25/frame/create.ts";
import type { RunningApp } from "../../station/app.ts";
import { answersTo, appNamed, localApps } from "../../station/local_apps.ts";
import type { Port } from "../../station/port.ts";
import type { Target } from "../../station/target.ts";
import { awaitRoomToCall, sendPaced } from "../common/transmit_rules.ts";
import type { ServerContext } from "../common/server.ts";
import type { Open } from "./hosted_link.ts";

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
    const options = { call, signal };
    const app = via.length === 0 && ownApp(context, name);
    if (app) {
      const address = name === SWITCH && station.call || Address.lenient(name);
      // Accept hooks expect a port, so the default one stands in.
      const port = channels.find();
      const arrival = port && { port, via: [] };
      const caller = { port: "host", sysop: false };
      return await channels.dial({ type: "app", app, address, caller, arrival }, options);
    }
    if (name === SWITCH) throw new AxError("the station runs no node; add it, as with --app node");
    if (target.port === undefined && via.length === 0 && reachesNode(context, name)) {
      return await channels.dial({ type: "node", name }, options);
    }
    const port = portFor(context, target);
    await awaitRoomToCall(port, station.clock, signal);
    return await channels.dial({ type: "station", name, port: port.name, via }, options);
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

/** The station's own app at an address. An app's name, such as CHAT, may be a far node's alias. */
export function ownApp({ station, channels }: ServerContext, name: string): RunningApp | undefined {
  const origin = { offers: (port: string): boolean => channels.offers(port) };
  if (name !== SWITCH) {
    return localApps(station, origin).find((each) => answersTo(each, name, station))?.app;
  }
  // A node that is on no port cannot be hidden by the listener's choice of ports.
  return appNamed(station, "node", origin)?.app ??
    station.apps.find((app) => app.name === "node" && app.addresses.size === 0);
}

function portFor({ channels }: ServerContext, { port: wanted }: Target): Port {
  const port = channels.find(wanted);
  if (port) return port;
  throw new AxError(wanted ? `there is no port ${wanted}` : "no port leads to other stations");
}
