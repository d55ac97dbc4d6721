// What the tabs Heard, Links, Nodes, Routes and Ports show.
import { counted } from "../../lib/base/format.ts";
import type { StationView } from "../../lib/servers/common/station_view.ts";
import { legName } from "../../lib/station/session.ts";
import { formatSize } from "../terminal/status.ts";
import type { Cell, Table, TableSpec } from "./table_tab.ts";
import { formatAge } from "./text.ts";

const SELECTION_HINT = "Up and Down choose, and Enter connects";

const heard: TableSpec = {
  title: "Heard",
  hint: SELECTION_HINT,
  empty: (): string => "No station has been heard yet.",
  summary: ({ heard }): string => counted(heard.length, "station"),
  tables: ({ heard, time }): Table[] => [{
    columns: ["Station", "Port", ">Last", ">First", ">Frames", "Path"],
    rows: heard.map(({ call, port, first, last, frames, via }) => ({
      key: `${call} ${port}`,
      cells: [
        [call, "src"],
        port,
        formatAge(time - last),
        formatAge(time - first),
        frames,
        via || ["direct", "faint"],
      ],
      target: { dest: call, port, via: returnPath(via) },
    })),
  }],
};

const links: TableSpec = {
  title: "Links",
  hint: "drop NUMBER or drop CALL hangs up on a session",
  empty: (): string => "No link is up.",
  summary: ({ links, netrom, sessions }): string =>
    [
      counted(sessions.length, "session"),
      counted(links.length, "link"),
      counted(netrom?.circuits.length ?? 0, "circuit"),
    ].join(", "),
  tables: (view): Table[] => [sessionTable(view), linkTable(view), circuitTable(view)],
};

const nodes: TableSpec = {
  title: "Nodes",
  hint: SELECTION_HINT,
  empty: noRoutes,
  summary: ({ netrom }): string => counted(netrom?.nodes.length ?? 0, "node"),
  tables: ({ netrom }): Table[] => [{
    columns: ["Alias", "Node", "Through", "Port", ">Quality", ">Trip", ">Hops", ">Routes"],
    rows: (netrom?.nodes ?? []).map(({ alias, call, routes }) => {
      const { neighbour, port, quality, tripTime, hops } = routes[0] ?? {};
      const way = [neighbour, port, quality, seconds(tripTime), hops, routes.length];
      return { key: call, cells: [[alias, "dest"], [call, "src"], ...way], target: { dest: call } };
    }),
  }],
};

const routes: TableSpec = {
  title: "Routes",
  hint: SELECTION_HINT,
  empty: noRoutes,
  summary: ({ netrom }): string => counted(netrom?.neighbours.length ?? 0, "neighbour"),
  tables: ({ netrom }): Table[] => [{
    columns: ["Neighbour", "Port", "Link", ">Quality", ">Nodes", ">Round trip", "Notes"],
    rows: (netrom?.neighbours ?? []).map((each) => {
      const { call, port, via, quality, nodes, roundTrip, locked, inp3 } = each;
      const notes = [locked && "locked", inp3 && "INP3", via.length > 0 && `via ${via}`];
      const facts = [quality, nodes, seconds(roundTrip), notes.filter(Boolean).join(", ")];
      return {
        key: `${call} ${port}`,
        cells: [[call, "src"], port, state(each.state), ...facts],
        target: { dest: call },
      };
    }),
  }],
};

const ports: TableSpec = {
  title: "Ports",
  hint: "Enter on an app connects to it, as its sysop",
  empty: (): string => "The station has no port.",
  summary: ({ ports, apps }): string =>
    `${counted(ports.length, "port")}, ${counted(apps.length, "app")}`,
  tables: ({ ports, apps }): Table[] => [{
    columns: [
      "Port",
      "State",
      "Call",
      ">Bit/s",
      ">Heard",
      ">Sent",
      ">Bad",
      ">Dropped",
      ">Queue",
      "",
    ],
    rows: ports.map(({ name, call, bitrate, received, sent, bad, dropped, ...port }) => ({
      key: `port ${name}`,
      cells: [
        ...[name, state(port.state), call, bitrate, received.frames, sent.frames, bad],
        Object.values(dropped).reduce((sum, each) => sum + each),
        seconds(port.backlog),
        [port.description ?? "", "faint"],
      ],
    })),
  }, {
    columns: ["App", "Answers as", "Alias"],
    rows: apps.map(({ name, calls, alias }) => ({
      key: `app ${name}`,
      cells: [name, [calls.join(" "), "src"], [alias ?? "", "dest"]],
      target: { dest: name },
    })),
  }],
};

/** The views of the station, in the order of their tabs. */
export const TABLES: readonly TableSpec[] = [heard, links, nodes, routes, ports];

function noRoutes({ netrom }: StationView): string {
  return netrom
    ? "No node has been heard yet. They are learnt from their broadcasts, which may take a while."
    : "NET/ROM is not running. Give a port a quality, as in /dev/ttyUSB0?quality=150.";
}

function linkTable({ links }: StationView): Table {
  return {
    columns: ["Link", "Port", "State", ">Mod", ">Paclen", ">Win", ">Trip", ">Resent", ">To go"],
    rows: links.map(({ local, remote, port, incoming, modulo, paclen, window, ...link }) => ({
      key: `link ${local} ${remote} ${port}`,
      cells: [
        [incoming ? `${remote} > ${local}` : `${local} > ${remote}`, "src"],
        ...[port, state(link.state), modulo, paclen, window],
        ...[seconds(link.roundTrip), link.resends, formatSize(link.pending)],
      ],
    })),
  };
}

function circuitTable({ netrom }: StationView): Table {
  return {
    columns: ["Circuit", "User", "State", ">Win", ">Resent", ">To go"],
    rows: (netrom?.circuits ?? []).map(({ node, alias, user, incoming, ...circuit }, i) => ({
      key: `circuit ${i}`,
      cells: [
        [`${incoming ? "from" : "to"} ${alias && `${alias}:`}${node}`, "src"],
        ...[
          user,
          state(circuit.state),
          circuit.window,
          circuit.resends,
          formatSize(circuit.pending),
        ],
      ],
    })),
  };
}

function sessionTable({ sessions, time }: StationView): Table {
  return {
    columns: ["User", ">Number", ">For", "From", "State", "To"],
    rows: sessions.map(({ id, user, sysop, guest, since, state, from, to }) => ({
      key: `session ${id}`,
      cells: [
        [user + (sysop ? " (sysop)" : guest ? " (guest)" : ""), "src"],
        ...[id, formatAge(time - since), legName(from), state, to ? legName(to) : "node"],
      ],
    })),
  };
}

/** The digipeaters that brought a frame, in reverse, without aliases such as WIDE1. */
function returnPath(via: string): string {
  return via.split(",").filter((hop) => hop.endsWith("*") && !/^(WIDE|TRACE|RELAY)\d?\b/.test(hop))
    .map((hop) => hop.slice(0, -1)).reverse().join();
}

function state(name: string): Cell {
  if (name === "up" || name === "connected") return [name, "good"];
  return name === "down" || name === "failed" ? [name, "error"] : name;
}

function seconds(milliseconds: number | undefined): Cell {
  return milliseconds === undefined ? undefined : `${(milliseconds / 1000).toFixed(1)}s`;
}
