import type { Connection } from "../../ax25/connection/connection.ts";
import { UsageError } from "../../base/errors.ts";
import { Address } from "../../ax25/frame/address.ts";
import { MAX_HOPS } from "../../ax25/frame/path.ts";
import type { RunningApp } from "../../station/app.ts";
import type { Port } from "../../station/port.ts";
import type { Leg } from "../../station/session.ts";
import { quote } from "../../station/apps/command_arguments.ts";
import { callApp, findApp } from "./local_apps.ts";
import { nodeName } from "./replies.ts";
import type { Visit } from "./visit.ts";

// Connect scripts give up at "Invalid", "Sorry" or "Downlink", so every refusal here has one.

/** Somewhere that a user may go. */
export interface Destination {
  /** What the answers call it. */
  readonly name: string;
  readonly leg: Leg;
  call(signal: AbortSignal): Connection | Promise<Connection>;
}

const [MAX_SSID, MAX_SERVICE] = [15, 65_535];

/** What the words after CONNECT mean: a port and a call, an app, a node, or a call alone. */
export function findDestination(words: readonly string[], visit: Visit): Destination {
  const { station, ports } = visit;
  const [first, ...rest] = words;
  if (first === undefined) throw new UsageError("Invalid call. Usage: C [port] name [V digis] [S]");
  if (rest.length > 0 && (ports.find(first) || /^\d+$/.test(first))) {
    return downlink(portNamed(first, visit), rest, visit);
  }
  const app = findApp(first, visit);
  if (app) return localApp(app, rest, visit);
  const own = [visit.name, station.call, station.alias, station.netrom?.alias];
  if (own.some((name) => name && `${name}`.toUpperCase() === first.toUpperCase())) {
    throw new UsageError("Sorry, you are here already.");
  }
  const circuit = rest.length <= 1 && /^\d*$/.test(rest.join("")) && node(first, rest[0], visit);
  if (circuit) return circuit;
  if (ports.find(first)) throw new UsageError("Invalid call. Give one after the port.");
  if (ports.all.length === 1) return downlink(ports.all[0], words, visit);
  throw new UsageError(
    `Sorry, no node or app is named ${quote(first)}. A downlink needs a port: C port call`,
  );
}

function localApp(app: RunningApp, rest: readonly string[], visit: Visit): Destination {
  const asSysop = rest.join(" ").toUpperCase() === "SYSOP";
  if (rest.length > 0 && !asSysop) throw new UsageError(`Invalid option ${quote(rest.join(" "))}.`);
  if (asSysop && !visit.session.sysop) throw new UsageError("Sorry, you are not the sysop.");
  const { name } = app;
  return {
    name: name.toUpperCase(),
    leg: { type: "app", name },
    call: (): Connection => callApp(app, visit, asSysop),
  };
}

function node(word: string, number: string | undefined, visit: Visit): Destination | undefined {
  const { netrom } = visit.station;
  const found = netrom?.node(word);
  if (!netrom || !found) return undefined;
  const service = number === undefined ? undefined : Number(number);
  if (service && service > MAX_SERVICE) throw new UsageError("Invalid service number.");
  const [name, call] = [nodeName(found), transmittingUser(visit)];
  return {
    name,
    leg: { type: "circuit", node: name },
    call: (signal): Promise<Connection> => netrom.connect(found.call, { call, service, signal }),
  };
}

function downlink(port: Port, [dest, ...path]: readonly string[], visit: Visit): Destination {
  const { station, session: { sysop } } = visit;
  const user = transmittingUser(visit);
  // Whoever is at the other end of a trusted port may well trust it too.
  if (port.sysop && !sysop) throw new UsageError(`Sorry, port ${port.name} is for the sysop.`);
  // BPQ users put ! before a call that must not go by NET/ROM, as none with a port does here.
  const remote = callsign(dest.replace(/^!/, ""));
  const via = parseVia(path);
  // The far station may hear the user too, and must be able to tell the two apart.
  const call = user.withSsid(MAX_SSID - user.ssid);
  const by = sysop ? "sysop" : "user";
  return {
    name: `${remote}`,
    leg: { type: "link", port: port.name, local: `${call}`, remote: `${remote}` },
    call: (signal): Promise<Connection> =>
      station.connect(remote, { port: port.name, via, call, by, signal }),
  };
}

function transmittingUser({ session: { connection: { guest, remote } } }: Visit): Address {
  if (guest) throw new UsageError("Sorry, guests cannot call out.");
  // A login such as ADMIN makes a legal address, but every callsign has a digit.
  if (remote.legal && /\d/.test(remote.call)) return remote;
  throw new UsageError("Sorry, you need a callsign to call out.");
}

/** Digipeaters, with or without V or VIA before them. */
export function parseVia(words: readonly string[]): Address[] {
  const via = words.slice(/^v(ia)?$/i.test(words[0] ?? "") ? 1 : 0).map(callsign);
  if (via.length <= MAX_HOPS) return via;
  throw new UsageError(`Invalid path. It has at most ${MAX_HOPS} digipeaters.`);
}

export function portNamed(word: string, { ports }: Visit): Port {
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
