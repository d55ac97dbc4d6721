// What the words after CONNECT mean. Connect scripts give up at "Invalid", "Sorry" or "Downlink",
// so every refusal here has one of those words.
import { UsageError } from "../../base/errors.ts";
import { Address } from "../../ax25/frame/address.ts";
import { MAX_HOPS } from "../../ax25/frame/path.ts";
import { quote } from "../../station/apps/command_arguments.ts";
import type { Destination } from "../../station/dialler.ts";
import { findApp, type LocalApp, localApps } from "../../station/local_apps.ts";
import type { Port } from "../../station/port.ts";
import type { Leg } from "../../station/session.ts";
import { splitTarget, type TargetWords } from "../../station/target.ts";
import { nodeName } from "./replies.ts";
import type { NodeContext } from "./context.ts";

const MAX_SSID = 15;
const MAX_SERVICE = 65_535;

/** A call that a user may make. */
export interface OnwardCall {
  /** The destination, as the node's replies name it. */
  readonly name: string;
  readonly leg: Leg;
  /** The port that the call is expected to leave by. */
  readonly port?: string;
  readonly destination: Destination;
  /** The address to call from. */
  readonly call: Address;
}

/** Reads a port and a callsign, an app, a node, or a callsign alone. */
export function planCall(words: readonly string[], context: NodeContext): OnwardCall {
  const { station, ports } = context;
  const target = splitTarget(words, (word) => !!ports.find(word) || /^\d+$/.test(word));
  const { name } = target;
  if (name === "") throw new UsageError("Invalid call. Usage: C [port] name [V digis] [S]");
  if (target.port !== undefined) return downlink(portNamed(target.port, context), target, context);
  const option = words.slice(1).join(" ");
  const app = findApp(reachableApps(context), name);
  if (app) return localApp(app, option, context);
  const own = [context.name, station.call, station.alias, station.netrom?.alias];
  if (own.some((each) => each && `${each}`.toUpperCase() === name.toUpperCase())) {
    throw new UsageError("Sorry, you are here already.");
  }
  const circuit = /^\d*$/.test(option) && node(name, option, context);
  if (circuit) return circuit;
  if (ports.find(name)) throw new UsageError("Invalid call. Give one after the port.");
  if (ports.all.length === 1) return downlink(ports.all[0], target, context);
  throw new UsageError(
    `Sorry, no node or app is named ${quote(name)}. A downlink needs a port: C port call`,
  );
}

/** The apps that a user may reach, apart from the node itself. */
export function reachableApps({ station, name, session }: NodeContext): LocalApp[] {
  return localApps(station, { port: session.connection.port, sysop: session.sysop })
    .filter(({ app }) => app.name !== name);
}

function localApp({ app, addresses }: LocalApp, option: string, context: NodeContext): OnwardCall {
  const { station: { ports }, session, path } = context;
  const { local, remote, port: portName, guest } = session.connection;
  const sysop = option.toUpperCase() === "SYSOP";
  if (option !== "" && !sysop) throw new UsageError(`Invalid option ${quote(option)}.`);
  if (sysop && !session.sysop) throw new UsageError("Sorry, you are not the sysop.");
  // Accept hooks expect a port, so the first stands in for a user who came by none.
  const port = ports.get(portName) ?? ports.values().next().value;
  return {
    name: app.name.toUpperCase(),
    leg: { type: "app", name: app.name },
    call: remote,
    destination: {
      type: "app",
      app,
      address: addresses[0] ?? local,
      caller: { port: portName, sysop, guest },
      arrival: port && { ...path, port },
    },
  };
}

function node(word: string, number: string, context: NodeContext): OnwardCall | undefined {
  const found = context.station.netrom?.node(word);
  if (!found) return undefined;
  const service = number === "" ? undefined : Number(number);
  if (service && service > MAX_SERVICE) throw new UsageError("Invalid service number.");
  const name = nodeName(found);
  return {
    name,
    leg: { type: "circuit", node: name },
    port: found.routes[0]?.port,
    call: userCallsign(context),
    destination: { type: "node", name: found.call, service },
  };
}

function downlink(port: Port, { name, digis }: TargetWords, context: NodeContext): OnwardCall {
  const user = userCallsign(context);
  // The far end of a sysop port may trust whoever calls on it.
  if (port.sysop && !context.session.sysop) {
    throw new UsageError(`Sorry, port ${port.name} is for the sysop.`);
  }
  // On BPQ, ! before a callsign keeps the call off NET/ROM. A call with a port never uses it.
  const remote = callsign(name.replace(/^!/, ""));
  // The far station may hear the user too, and must be able to tell the two apart.
  const call = user.withSsid(MAX_SSID - user.ssid);
  return {
    name: `${remote}`,
    leg: { type: "link", port: port.name, local: `${call}`, remote: `${remote}` },
    port: port.name,
    call,
    destination: { type: "station", name: remote, port: port.name, via: digipeaters(digis) },
  };
}

function userCallsign({ session: { connection: { guest, remote } } }: NodeContext): Address {
  if (guest) throw new UsageError("Sorry, guests cannot call out.");
  // A login such as ADMIN makes a legal address, but every callsign has a digit.
  if (remote.legal && /\d/.test(remote.call)) return remote;
  throw new UsageError("Sorry, you need a callsign to call out.");
}

export function digipeaters(words: readonly string[]): Address[] {
  const via = words.map(callsign);
  if (via.length <= MAX_HOPS) return via;
  throw new UsageError(`Invalid path. It has at most ${MAX_HOPS} digipeaters.`);
}

export function portNamed(word: string, { ports }: NodeContext): Port {
  const port = ports.find(word);
  if (port) return port;
  throw new UsageError(`Invalid port ${quote(word)}. PORTS lists them.`);
}

export function callsign(word: string): Address {
  try {
    return Address.parse(word);
  } catch {
    throw new UsageError(`Invalid call ${quote(word)}.`);
  }
}
