// deno-fmt-ignore-file: the formatter would spread each short element over several lines.
import { type Content, html, type Markup } from "../../../analysis/diagnosis/markup.ts";
import { occupancySvg } from "../../../analysis/diagnosis/diagrams.ts";
import { occupancyInWords } from "../../../analysis/diagnosis/tables.ts";
import type { Occupancy } from "../../../analysis/diagnosis/views.ts";
import { withCommas, roughDuration, percent } from "../../../base/format.ts";
import type { PortView } from "../../common/station_view.ts";
import { type Dashboard, recentOccupancy } from "../model/dashboard.ts";
import { badge, empty, figures, note, section, table } from "./elements.ts";

/** The chart is padded to this many bars, or a new station's few would be very wide. */
const MIN_BARS = 30;

/** The top of the Live tab: the main figures, and the busiest channel. */
export function liveView(dashboard: Dashboard): Content {
  const { diagnosis } = dashboard;
  const [busiest] = dashboard.occupancy().sort((a, b) => b.airtime - a.airtime);
  const { frames, forgotten } = diagnosis.totals();
  const down = dashboard.view({ heard: 0 }).ports.filter(({ state }) => state === "down");
  return html`${down.map(({ name }) => html`<p class="card alarm">Port ${name} is down.</p>`)}
    <div class="glance">${figures("tiles", [
      ["Frames", withCommas(frames)],
      ["Stations", withCommas(diagnosis.stations().length + forgotten.stations)],
      ["Open links", withCommas(diagnosis.connections().filter(({ state }) => state === "open").length)],
      ["Busy now", percent(busiest ? recentOccupancy(busiest) : 0)],
    ])}${busiest ? plot(busiest) : empty("Nothing has been heard yet.")}</div>`;
}

export function portsView(dashboard: Dashboard): Content {
  const { ports, apps } = dashboard.view({ heard: 0 });
  const channels = dashboard.occupancy();
  return [
    section("Ports", ports.map(portCard)),
    section("Occupancy", channels.length === 0 ? empty("Nothing has been heard yet.") : [
      channels.map(plot),
      note("Times are UTC. Airtime is reckoned from the lengths of frames."),
    ]),
    apps.length > 0 && section("Apps", table(apps, [
      ["App", ({ name }) => html`<b>${name}</b>`],
      ["Answers as", ({ calls }) => calls.join(", ")],
      ["Alias", ({ alias }) => alias],
    ])),
  ];
}

function portCard(port: PortView): Markup {
  const { name, description, state, call, bitrate, received, sent, bad, dropped, backlog } = port;
  const causes = Object.entries(dropped).filter(([, count]) => count > 0);
  const lost = causes.reduce((sum, [, count]) => sum + count, 0);
  const facts = [description, call, bitrate && `${withCommas(bitrate)} bit/s`].filter(Boolean);
  return html`<article class="card"><h3>${name}
    ${badge(state, state === "up" ? "good" : state === "down" ? "bad" : "plain")}
    <span class="muted">${facts.join(" · ")}</span></h3>${figures("counters", [
      ["Frames heard", withCommas(received.frames)],
      ["Bytes heard", withCommas(received.bytes)],
      ["Frames sent", withCommas(sent.frames)],
      ["Bytes sent", withCommas(sent.bytes)],
      ["Bad", withCommas(bad), bad > 0],
      ["Dropped", withCommas(lost), lost > 0],
      ["Backlog", roughDuration(backlog)],
    ])}${lost > 0 && note(`Dropped: ${causes.map(([cause, count]) => `${withCommas(count)} ${cause}`).join(", ")}.`)}</article>`;
}

function plot(occupancy: Occupancy): Markup {
  const room = Array<number>(Math.max(0, MIN_BARS - occupancy.busy.length)).fill(0);
  const padded = { ...occupancy, busy: [...occupancy.busy, ...room], frames: [...occupancy.frames, ...room] };
  return html`<figure class="card"><figcaption><b>Port ${occupancy.port}</b>
    <span class="muted">${occupancyInWords(occupancy)}</span></figcaption>${occupancySvg(padded)}</figure>`;
}
