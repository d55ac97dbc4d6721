// deno-fmt-ignore-file: the formatter would spread each short element over several lines.
import { type Content, html } from "../../../analysis/diagnosis/markup.ts";
import { withCommas, roughDuration } from "../../../base/format.ts";
import type { NetRomView, NodeView } from "../../common/station_view.ts";
import type { Dashboard } from "../model/dashboard.ts";
import { badge, callLink, empty, figures, section, table } from "./elements.ts";

export function nodesView(dashboard: Dashboard, query: URLSearchParams): Content {
  const { netrom } = dashboard.view({ heard: 0 });
  return netrom
    ? netRomTables(netrom, query.get("find") ?? "")
    : section("Nodes", empty("This station runs no NET/ROM. Under ax serve, a port with a quality does."));
}

function netRomTables({ nodes, neighbours, circuits, stats }: NetRomView, wanted: string): Content {
  const nameOf = ({ alias, call }: NodeView): string => `${alias}:${call}`.toUpperCase();
  const found = nodes.filter((node) => nameOf(node).includes(wanted.trim().toUpperCase()))
    .sort((a, b) => nameOf(a) < nameOf(b) ? -1 : 1);
  return [
    figures("tiles", [
      ["Nodes", withCommas(nodes.length)],
      ["Neighbours", withCommas(neighbours.length)],
      ["Circuits", withCommas(circuits.length)],
      ["Forwarded", withCommas(stats.forwarded)],
    ]),
    section("Nodes", [
      html`<input type="search" name="find" class="find" value="${wanted}" placeholder="Find a node" aria-label="Find a node">`,
      found.length === 0 ? empty(nodes.length > 0 ? "No node matches." : "No node is known yet.") : table(found, [
        ["Alias", ({ alias }) => alias && html`<b>${alias}</b>`],
        ["Node", ({ call }) => call],
        ["Through", ({ routes }) => routes[0]?.neighbour],
        ["Port", ({ routes }) => routes[0]?.port, "extra"],
        ["Quality", ({ routes }) => routes[0]?.quality, "number"],
        ["Trip time", ({ routes: [route] }) => route?.tripTime !== undefined && roughDuration(route.tripTime), "number extra"],
        ["Hops", ({ routes }) => routes[0]?.hops, "number extra"],
        ["Other routes", ({ routes }) => routes.slice(1).map(({ neighbour }) => neighbour).join(", "), "extra"],
      ]),
    ]),
    neighbours.length > 0 && section("Neighbours", table(neighbours, [
      ["Neighbour", ({ call }) => callLink(call)],
      ["Port", ({ port }) => port, "extra"],
      ["Via", ({ via }) => via.join(", "), "extra"],
      ["Quality", ({ quality }) => quality, "number"],
      ["Nodes", ({ nodes }) => nodes, "number"],
      ["Round trip", ({ roundTrip }) => roundTrip !== undefined && roughDuration(roundTrip), "number extra"],
      ["Link", ({ state }) => badge(state, state === "connected" ? "good" : state === "failed" ? "bad" : "plain")],
    ])),
    circuits.length > 0 && section("Circuits", table(circuits, [
      ["User", ({ user }) => callLink(user)],
      ["Node", ({ alias, node }) => [alias, node].filter(Boolean).join(":")],
      ["Direction", ({ incoming }) => incoming ? "in" : "out", "extra"],
      ["Resends", ({ resends }) => resends, "number extra"],
      ["Pending", ({ pending }) => `${withCommas(pending)} B`, "number"],
    ])),
  ];
}
