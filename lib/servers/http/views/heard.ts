// deno-fmt-ignore-file: the formatter would spread each short element over several lines.
import { symbolName } from "../../../protocols/aprs/symbols.ts";
import { printable } from "../../../base/printable.ts";
import { type Content, html } from "../../../analysis/diagnosis/markup.ts";
import { withCommas } from "../../../base/format.ts";
import type { Watch } from "../watch.ts";
import { ago, callLink, empty, link, section, table } from "./parts.ts";
import { degrees, positionPlot } from "./plot.ts";

export function heardView(watch: Watch, query: URLSearchParams): Content {
  const { heard, call, ports } = watch.view();
  const [positions, now] = [watch.positions.list(), watch.now];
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
