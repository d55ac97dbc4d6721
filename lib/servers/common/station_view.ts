import { HeardList } from "../../features/heard/heard.ts";
import type { Heard } from "../../features/heard/table.ts";
import type { NetRom, NetRomCircuit } from "../../protocols/netrom/api.ts";
import type {
  NetRomNeighbour,
  NetRomNode,
  NetRomRoute,
  NetRomStats,
} from "../../protocols/netrom/views.ts";
import type { RunningApp } from "../../station/app.ts";
import { type LinkView, listLinks } from "../../station/link_list.ts";
import type { Port } from "../../station/port.ts";
import type { PortStats } from "../../station/port_stats.ts";
import type { Session, SessionView } from "../../station/session.ts";
import type { Station } from "../../station/station.ts";

const DEFAULT_HEARD = 200;

/** A port. Its URL is left out, since one can hold a password. */
export interface PortView extends PortStats {
  readonly name: string;
  readonly description?: string;
  readonly state: Port["state"];
  readonly call?: string;
  readonly bitrate: number;
  /** For how long the frames that it has taken will still be on the air, by estimate. */
  readonly backlog: number;
}

export interface AppView {
  readonly name: string;
  /** The addresses that it answers to, on any port. */
  readonly calls: readonly string[];
  readonly alias?: string;
}

export interface RouteView extends Omit<NetRomRoute, "neighbour"> {
  readonly neighbour: string;
}

export interface NodeView extends Pick<NetRomNode, "alias"> {
  readonly call: string;
  /** The first is in use. */
  readonly routes: readonly RouteView[];
}

export interface NeighbourView extends Omit<NetRomNeighbour, "call"> {
  readonly call: string;
}

export interface CircuitView
  extends Pick<NetRomCircuit, "alias" | "window" | "resends">, Pick<LinkView, "state" | "pending"> {
  readonly node: string;
  readonly user: string;
  readonly incoming: boolean;
}

export interface NetRomView {
  readonly alias: string;
  readonly nodes: readonly NodeView[];
  readonly neighbours: readonly NeighbourView[];
  readonly circuits: readonly CircuitView[];
  readonly stats: NetRomStats;
}

/**
 * A station's state as plain data. Times are milliseconds since 1970, durations are milliseconds,
 * and keys that do not apply are left out of its JSON.
 */
export interface StationView {
  readonly time: number;
  readonly call?: string;
  readonly alias?: string;
  readonly ports: readonly PortView[];
  readonly apps: readonly AppView[];
  /** The latest first. */
  readonly heard: readonly Heard[];
  readonly links: readonly LinkView[];
  /** Every caller, link and circuit, the oldest first. */
  readonly sessions: readonly SessionView[];
  readonly netrom?: NetRomView;
}

/** Options of {@link viewStation}. */
export interface ViewOptions {
  /** The most heard stations to list. */
  readonly heard?: number;
  /** The ports to show. The view then tells nothing of the others, or of who is on them. */
  readonly ports?: readonly string[];
}

type Shows = (port: string) => boolean;

/** The present state of a station. */
export function viewStation(station: Station, options: ViewOptions = {}): StationView {
  const { clock, call, alias, ports, apps, netrom, sessions } = station;
  const shows: Shows = (port) => options.ports?.includes(port) ?? true;
  const heard = station.services.find(HeardList);
  return {
    time: clock.wallTime(),
    call: call?.toString(),
    alias: alias?.toString(),
    ports: [...ports.values()].filter(({ name }) => shows(name)).map(viewPort),
    apps: apps.flatMap((app) => viewApp(app, shows) ?? []),
    heard: heard?.latest(options.heard ?? DEFAULT_HEARD, options.ports) ?? [],
    links: listLinks(station).filter(({ port }) => shows(port)),
    sessions: sessions.views((each) => isShown(each, station, options.ports), shows),
    netrom: netrom && viewNetRom(netrom, shows),
  };
}

/**
 * Whether a session is on one of `ports`. One that came by no port, as by telnet, always counts.
 */
export function isShown(session: Session, station: Station, ports?: readonly string[]): boolean {
  const { bearer, connection: { port } } = session;
  return !ports || ports.includes(port) || bearer.type === "host" && !station.ports.has(port);
}

function viewPort({ name, state, call, settings, backlog, stats }: Port): PortView {
  const { description, bitrate } = settings;
  return {
    name,
    description: description || undefined,
    state,
    call: call?.toString(),
    bitrate,
    backlog: Math.round(backlog),
    ...stats,
  };
}

/** Undefined for an app that is only on hidden ports. */
function viewApp({ name, addresses, alias }: RunningApp, shows: Shows): AppView | undefined {
  const calls = [...addresses].filter(([port]) => shows(port)).map(([, address]) => `${address}`);
  if (calls.length === 0 && addresses.size > 0) return undefined;
  return { name, calls: [...new Set(calls)], alias: alias?.toString() };
}

function viewNetRom(netrom: NetRom, shows: Shows): NetRomView {
  const { alias, nodes, neighbours, circuits, stats } = netrom;
  return {
    alias,
    nodes: nodes.flatMap(({ call, alias, routes: all }) => {
      const routes = all.filter(({ port }) => shows(port))
        .map((route) => ({ ...route, neighbour: `${route.neighbour}` }));
      return routes.length === 0 && all.length > 0 ? [] : { call: `${call}`, alias, routes };
    }),
    neighbours: neighbours.filter(({ port }) => shows(port))
      .map((neighbour) => ({ ...neighbour, call: `${neighbour.call}` })),
    circuits: circuits.filter(({ connection }) => shows(connection.port)).map(viewCircuit),
    stats: { ...stats },
  };
}

function viewCircuit(circuit: NetRomCircuit): CircuitView {
  const { node, alias, user, window, resends, connection: { incoming, state, stats } } = circuit;
  const { pending } = stats;
  return { node: `${node}`, alias, user: `${user}`, incoming, state, pending, window, resends };
}
