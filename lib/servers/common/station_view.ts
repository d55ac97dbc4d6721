import type {
  NetRomNeighbour,
  NetRomNode,
  NetRomRoute,
  NetRomStats,
} from "../../protocols/netrom/views.ts";
import { type Heard, HeardList } from "../../features/heard/heard.ts";
import { type LinkView, listLinks } from "../../station/link_list.ts";
import type { RunningApp } from "../../station/app.ts";
import type { NetRom, NetRomCircuit } from "../../protocols/netrom/api.ts";
import type { Port } from "../../station/port.ts";
import type { PortStats } from "../../station/port_stats.ts";
import type { SessionView } from "../../station/session.ts";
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

/** How a station is now, with at most `heard` of the stations that it has heard. */
export function viewStation(
  station: Station,
  { heard = DEFAULT_HEARD }: { heard?: number } = {},
): StationView {
  const { clock, call, alias, ports, apps, netrom } = station;
  return {
    time: clock.wallTime(),
    call: call?.toString(),
    alias: alias?.toString(),
    ports: [...ports.values()].map(viewPort),
    apps: apps.map(viewApp),
    heard: station.services.find(HeardList)?.latest(heard) ?? [],
    links: listLinks(station),
    sessions: station.sessions.views(),
    netrom: netrom && viewNetRom(netrom),
  };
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

function viewApp({ name, addresses, alias }: RunningApp): AppView {
  return { name, calls: [...new Set(addresses.values().map(String))], alias: alias?.toString() };
}

function viewNetRom({ alias, nodes, neighbours, circuits, stats }: NetRom): NetRomView {
  return {
    alias,
    nodes: nodes.map(({ call, alias, routes }) => ({
      call: `${call}`,
      alias,
      routes: routes.map((route) => ({ ...route, neighbour: `${route.neighbour}` })),
    })),
    neighbours: neighbours.map((neighbour) => ({ ...neighbour, call: `${neighbour.call}` })),
    circuits: circuits.map(viewCircuit),
    stats: { ...stats },
  };
}

function viewCircuit(circuit: NetRomCircuit): CircuitView {
  const { node, alias, user, window, resends, connection: { incoming, state, stats } } = circuit;
  const { pending } = stats;
  return { node: `${node}`, alias, user: `${user}`, incoming, state, pending, window, resends };
}
