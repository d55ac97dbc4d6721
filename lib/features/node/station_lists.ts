// The answers to PORTS, LINKS, USERS, MHEARD, APPS, INFO and STATS.
import { formatDuration } from "../../base/duration.ts";
import { messageOf } from "../../base/errors.ts";
import { listLinks } from "../../station/link_list.ts";
import type { Leg, Session } from "../../station/session.ts";
import { HeardList } from "../heard/heard.ts";
import { readPage } from "../info/info.ts";
import { portNamed, reachableApps } from "./destination.ts";
import { UserCount } from "./user_count.ts";
import { age, ownName, table } from "./replies.ts";
import type { NodeContext } from "./context.ts";

const HEARD_ROWS = 30;

export function ports({ ports }: NodeContext): string {
  return table(
    "Ports",
    ports.all.map(({ name, state, settings: { description = "" } }) => [
      `${ports.of(name)}`.padStart(3),
      name,
      `${description}${state === "up" ? "" : ` (${state})`}`.trim(),
    ]),
  );
}

export function links({ station, ports }: NodeContext): string {
  const rows = listLinks(station).map((link) => [
    link.remote,
    link.local,
    ports.of(link.port),
    link.incoming ? "in" : "out",
    link.modulo ?? "-",
    link.roundTrip === undefined ? "-" : formatDuration(link.roundTrip),
    link.resends ?? "-",
    link.pending,
  ]);
  const heading = ["Remote", "Local", "Port", "Way", "Mod", "RTT", "Resent", "Queued"];
  return table("Links", rows.length > 0 ? [heading, ...rows] : []);
}

/** The sysop sees every session, and others see the node's users. A name filters the list. */
export function users(name: string | undefined, { station, ports, session }: NodeContext): string {
  const { sessions } = station;
  const named = name === undefined ? undefined : sessions.find(name);
  const chosen = named && new Set(named.flatMap((each) => [each, each.parent]));
  const shows = (each: Session): boolean =>
    (session.sysop || each.atNode) && (chosen?.has(each) ?? true);
  const describe = (leg: Leg, user: string, onward: boolean): string => {
    if (leg.type === "app") return `App(${leg.name})`;
    if (leg.type === "network") return "Network";
    if (leg.type === "host") return `Host(${leg.port} ${user})`;
    if (leg.type === "circuit") return `Circuit(${leg.node} ${user})`;
    const port = ports.of(leg.port);
    return onward ? `Downlink ${port}(${leg.local} ${leg.remote})` : `Uplink ${port}(${user})`;
  };
  return table(
    "Users",
    sessions.views(shows).map(({ id, since, user, guest, state, from, to }) => [
      id,
      age(station.clock.wallTime() - since),
      describe(from, guest ? `${user} guest` : user, false),
      to ? `${state === "joined" ? "<-->" : "<~~>"} ${describe(to, user, true)}` : "",
    ]),
  );
}

export function heard(word: string | undefined, context: NodeContext): string {
  const { station, ports, ownList } = context;
  const only = word === undefined ? undefined : portNamed(word, context).name;
  const list = station.services.find(HeardList) ?? ownList;
  if (!list) return "Sorry, no heard list is kept.";
  return table(
    only === undefined ? "Heard List" : `Heard List for Port ${ports.of(only)}`,
    list.latest(HEARD_ROWS, only === undefined ? [...station.ports.keys()] : [only]).map((each) => [
      each.call,
      age(station.clock.wallTime() - each.last),
      ...only === undefined ? [`port ${ports.of(each.port)}`] : [],
      each.via && `via ${each.via}`,
    ]),
  );
}

export function apps(context: NodeContext): string {
  return table(
    "Apps",
    reachableApps(context).map(({ app, addresses }) => [
      app.name.toUpperCase(),
      `${addresses[0] ?? ""}`,
      `${app.alias ?? ""}`,
    ]),
  );
}

export function info({ station, settings: { info, infofile }, log }: NodeContext): string {
  let text = info ?? `This is ${ownName(station)}, a node that runs ax.`;
  try {
    if (infofile !== undefined) text = readPage(infofile);
  } catch (error) {
    log(messageOf(error));
  }
  return text.trimEnd();
}

export function stats({ station, ports }: NodeContext): string {
  const { netrom, connections } = station;
  const { current, total, started } = station.services.get(UserCount);
  const rows = [
    ["Uptime", age(station.clock.now() - started)],
    ["Users", `${current} now, ${total} in all`],
    ["Links", connections.length],
  ];
  if (netrom) {
    const packets = Object.entries(netrom.stats).map(([what, count]) => `${count} ${what}`);
    rows.push(
      ["Nodes", netrom.nodes.length],
      ["Neighbours", netrom.neighbours.length],
      ["Circuits", netrom.circuits.length],
      ["Packets", packets.join(", ")],
    );
  }
  const traffic = ports.all.map(({ name, stats: { received, sent, bad, dropped } }) => [
    ports.of(name),
    received.frames,
    received.bytes,
    sent.frames,
    sent.bytes,
    bad,
    Object.values(dropped).reduce((sum, count) => sum + count, 0),
  ]);
  const heading = ["Port", "Heard", "Bytes", "Sent", "Bytes", "Bad", "Dropped"];
  return table(table("Stats", rows), traffic.length > 0 ? [heading, ...traffic] : []);
}
