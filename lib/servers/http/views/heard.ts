// deno-fmt-ignore-file: the formatter would spread each short element over several lines.
import { symbolName } from "../../../protocols/aprs/symbols.ts";
import { printable } from "../../../base/printable.ts";
import { type Content, html } from "../../../analysis/diagnosis/markup.ts";
import { withCommas } from "../../../base/format.ts";
import type { Dashboard } from "../model/dashboard.ts";
import { ago, callLink, empty, link, section, table } from "./elements.ts";
import { degrees, positionPlot } from "./position_plot.ts";

export function heardView(dashboard: Dashboard, query: URLSearchParams): Content {
  const { heard, call, ports } = dashboard.view();
  const [positions, now] = [dashboard.positions.list(), dashboard.now];
  const hasPorts = new Set(heard.map(({ port }) => port)).size > 1 || ports.length > 1;
  const stations = section("Heard stations", heard.length === 0 ? empty("Nobody has been heard yet.") : table(heard, [
    ["Station", ({ call }) => callLink(call)],
    ["Port", ({ port }) => hasPorts && port, "wraps"],
    ["Via", ({ via }) => via, "extra wraps"],
    ["Frames", ({ frames }) => withCommas(frames), "number"],
    ["Last heard", ({ last }) => ago(last, now), "number"],
  ]));
  const places = positions.length === 0 ? section("Positions", empty("No APRS position has been heard yet.")) : [
    section("Positions", positionPlot(positions, { query, now, own: call })),
    table(positions, [
      ["Name", ({ name }) => html`<b>${link("heard", { centre: name }, printable(name))}</b>`],
      ["Symbol", ({ symbol }) => symbol && symbolName(symbol), "extra"],
      ["Position", degrees, "extra"],
      ["Comment", ({ comment }) => comment && printable(comment), "wraps muted"],
    ]),
  ];
  return html`<div class="sides">${stations}<div class="places">${places}</div></div>`;
}
