// The answers to NODES and ROUTES.
import { formatDuration } from "../../base/duration.ts";
import { wildcard } from "../../base/wildcard.ts";
import type { NetRomNode, NetRomRoute } from "../../protocols/netrom/views.ts";
import { excerpt } from "../../station/apps/plain_text.ts";
import { portNamed, reachableApps } from "./destination.ts";
import { MAX_ROWS, nodeName, table } from "./replies.ts";
import type { NodeContext } from "./context.ts";

const COLUMNS = 4;
/** The widest `ALIAS:CALL`, and some space. */
const COLUMN_WIDTH = 19;

/** The nodes, those that fit a pattern, or the routes to one. */
export function nodes(word: string | undefined, context: NodeContext): string {
  const { netrom } = context.station;
  const one = word === undefined ? undefined : netrom?.node(word);
  if (one) return routesTo(one, context);
  const own = reachableApps(context).filter(({ app }) => app.quality > 0)
    .map(({ app, addresses }) => ({ alias: `${app.alias}`, call: addresses[0] }));
  const fits = wildcard(word ?? "");
  const names = [...own, ...netrom?.nodes ?? []].filter(({ alias, call }) =>
    word === undefined ? !alias.startsWith("#") : fits(alias) || fits(`${call}`)
  ).map(nodeName);
  if (word !== undefined && names.length === 0) return `Not found: ${excerpt(word, COLUMN_WIDTH)}`;
  const shown = names.splice(0, COLUMNS * MAX_ROWS).map((name) => name.padEnd(COLUMN_WIDTH));
  const lines = ["Nodes"];
  while (shown.length > 0) lines.push(shown.splice(0, COLUMNS).join("").trimEnd());
  if (names.length > 0) lines.push(`and ${names.length} more. Ask for some, as in N A*`);
  return lines.join("\n");
}

function routesTo(node: NetRomNode, { ports }: NodeContext): string {
  return table(
    `Routes to: ${nodeName(node)}`,
    node.routes.map((route, place) => [
      place === 0 ? ">" : " ",
      ...routeMetrics(route),
      ports.of(route.port),
      route.neighbour.toString(),
      route.locked ? "!" : "",
    ]),
  );
}

function routeMetrics(
  { quality, obsolescence = 0, tripTime = 0, hops = 0 }: NetRomRoute,
): string[] {
  if (quality !== undefined) return [`${quality}`, `${obsolescence}`];
  return [formatDuration(tripTime), `${hops}h`];
}

/** The neighbours, on one port or on all. */
export function routes(word: string | undefined, context: NodeContext): string {
  const { station, ports } = context;
  const only = word === undefined ? undefined : portNamed(word, context).name;
  const neighbours = station.netrom?.neighbours.filter(({ port }) => port === (only ?? port)) ?? [];
  return table(
    "Routes",
    neighbours.map(({ state, port, call, quality, nodes, locked, via, inp3, roundTrip }) => [
      state === "connected" ? ">" : " ",
      ports.of(port),
      `${call}`,
      quality,
      `${nodes}${locked ? "!" : ""}`,
      [
        via.length > 0 && `via ${via.join()}`,
        inp3 && "INP3",
        roundTrip !== undefined && formatDuration(roundTrip),
        state === "failed" && "down",
      ].filter(Boolean).join(" "),
    ]),
  );
}
