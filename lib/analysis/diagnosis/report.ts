// deno-fmt-ignore-file: the formatter would spread each short element over several lines.
import { counted, withCommas, roughDuration, percent } from "../../base/format.ts";
import type { Diagnosis } from "./diagnosis.ts";
import { ladderSvg, CROWDED, occupancySvg } from "./diagrams.ts";
import { type Content, html, Markup } from "./markup.ts";
import { DIAGRAM_CSS, REPORT_CSS } from "./styles.ts";
import {
  type Column, connectionColumns, connectionsLegend, endingOf, nameOf, occupancyInWords, periodOf,
  stationColumns, timeFormatOf,
} from "./tables.ts";
import type { Finding, Ladder, Summary } from "./views.ts";

const MAX_STATION_ROWS = 100;
/** The most frames in all ladder diagrams together. With more, a browser grows slow. */
const MAX_RUNGS = 20_000;
/** With more connections than this, their ladders start folded. */
const MAX_OPEN_LADDERS = 3;

/** Options of {@link reportHtml}. */
export interface ReportOptions {
  /** What was looked at, such as the name of a capture. */
  title?: string;
  /** Whether times are local, rather than UTC. */
  localTime?: boolean;
}

/**
 * A diagnosis as one page, which runs no script and loads nothing.
 *
 * ```ts
 * import { Diagnosis, reportHtml } from "@ax25/ax/diagnosis";
 *
 * const diagnosis = new Diagnosis();
 * setInterval(() => Deno.writeTextFile("vhf.html", reportHtml(diagnosis, { title: "VHF" })), 60_000);
 * ```
 */
export function reportHtml(diagnosis: Diagnosis, options: ReportOptions = {}): string {
  const { title, localTime: local } = options;
  const summary = diagnosis.summary();
  const { frames, bad, stations, occupancy, connections, findings, forgotten } = summary;
  const time = timeFormatOf(summary, local);
  const withPort = occupancy.length > 1;
  const ladders = laddersOf(diagnosis, summary);
  const link = (id: number, text: string): Content =>
    ladders.has(id) ? html`<a href="#connection-${id}">${text}</a>` : text;
  const figure = (label: string, count: number, trouble: boolean = false): Markup =>
    html`<div class="card"><dt>${label}</dt><dd${trouble && html` class="trouble"`}>${withCommas(count)}</dd></div>`;
  const types = Object.entries(summary.types);

  return `${html`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
    <title>Channel report${title && `: ${title}`}</title>
    <style>${new Markup(DIAGRAM_CSS + REPORT_CSS)}</style></head><body>
    <header><h1>Channel report</h1>
    <p class="muted">${unbroken([title, frames > 0 && periodOf(summary, local)].filter(Boolean).join(" · "))}</p>
    <dl class="figures">
    ${figure(bad > 0 ? `Frames (and ${withCommas(bad)} bad)` : "Frames", frames)}
    ${figure("Stations", stations.length)}
    ${figure("Connections", connections.length + forgotten.connections)}
    ${figure("Findings", findings.length, findings.length > 0)}
    </dl></header><main>
    ${section("Findings", findings.length > 0
      ? findings.map((finding) => findingCard(finding, link))
      : html`<p class="card healthy">${connections.length > 0
        ? "No known fault shows in these connections."
        : "There are no connections to diagnose."}</p>`)}
    ${frames > 0 && section("Occupancy", [occupancy.map((each) => html`
      <figure class="card"><figcaption><b>Port ${each.port}</b>
      <span class="muted">${occupancyInWords(each)}</span></figcaption>
      ${occupancySvg(each, { local })}</figure>`),
      occupancy.some(({ busy }) => busy.some((share) => share >= CROWDED)) &&
      legend(`Orange is ${percent(CROWDED)} or more, where other stations find it hard to get a turn.`),
    ])}
    ${connections.length > 0 && section("Connections", [
      table("stacked", connectionColumns(connections, withPort, time), (heading, cell, row) =>
        heading === "Connection" ? link(connections[row].id, cell) : cell.replace(/(?<=^[\d,]+)\//, " / ")),
      legend(connectionsLegend(summary)),
    ])}
    ${frames > 0 && html`<div class="halves">
    ${section("Stations", [
      table("", stationColumns(stations.slice(0, MAX_STATION_ROWS), withPort, time), (heading, cell, row) =>
        [cell, heading === "Share" && meter(stations[row].share)]),
      stations.length > MAX_STATION_ROWS && legend(`These are the busiest ${MAX_STATION_ROWS}.`),
    ])}
    ${section("Frame types", table("", [
      { heading: "Type", numeric: false, cells: types.map(([type]) => type) },
      { heading: "Frames", numeric: true, cells: types.map(([, count]) => withCommas(count)) },
      { heading: "Share", numeric: true, cells: types.map(([, count]) => percent(count / frames)) },
    ], (heading, cell, row) => [cell, heading === "Share" && meter(types[row][1] / frames)]))}
    </div>`}
    ${connections.length > 0 && section("Ladder diagrams", [
      connections.map(({ id }) => ladderCard(ladders.get(id), findings, connections.length <= MAX_OPEN_LADDERS)),
      legend("Time runs down. P is a poll and F its answer; ×2 was heard twice, as from a digipeater."),
      ladders.size < connections.length &&
      legend(`${counted(connections.length - ladders.size, "ladder")} did not fit: use a filter.`),
    ])}
    </main><footer>Made by ax, from what one receiver heard. Airtime is reckoned from the lengths of frames.</footer>
    </body></html>`}\n`;
}

/** As many as fit, those with findings first and then the latest. */
function laddersOf(diagnosis: Diagnosis, { connections, findings }: Summary): Map<number, Ladder> {
  const ladders = new Map<number, Ladder>();
  let room = MAX_RUNGS;
  for (const { id } of [...findings.map(({ connection }) => connection), ...connections.toReversed()]) {
    const ladder = room > 0 && !ladders.has(id) && diagnosis.ladder(id);
    if (!ladder) continue;
    ladders.set(id, ladder);
    room -= ladder.rungs.length;
  }
  return ladders;
}

function findingCard(finding: Finding, link: (id: number, text: string) => Content): Markup {
  const { title, evidence, advice, setting, count, port, connection: { id } } = finding;
  const [before, key, ...after] = advice.split(new RegExp(`\\b(${setting}\\b(?:=[\\d.]*\\d)?)`));
  return html`
    <article class="card finding"><div><h3>${unbroken(title)}</h3>
    <p class="legend muted">${link(id, `Connection ${id}`)}${count > 1 && ` and ${count - 1} more`}, port ${port}</p>
    <p>${unbroken(evidence)}</p>
    <p class="advice">${unbroken(before)}<code>${key}</code>${unbroken(after.join(""))}</p>
    </div>${ladderSvg(finding)}</article>`;
}

function ladderCard(ladder: Ladder | undefined, findings: readonly Finding[], open: boolean): Content {
  if (!ladder) return undefined;
  const { connection } = ladder;
  const { id, duration } = connection;
  const found = findings.filter((finding) => finding.connection.id === id).length;
  const facts = [duration !== undefined && roughDuration(duration), endingOf(connection)].filter(Boolean);
  // A link to something inside a folded element unfolds it.
  return html`
    <details class="card"${open && html` open`}><summary><b>${id}. ${nameOf(connection)}</b>
    <span class="muted">${facts.join(", ")}</span> ${found > 0 && html`<em>${counted(found, "finding")}</em>`}</summary>
    <div id="connection-${id}">${ladderSvg(ladder)}</div></details>`;
}

/** Keeps a line from breaking inside a date, or before an SSID. */
function unbroken(text: string): Content {
  return text.split(/\b(\w{1,6}(?:-\d\d?){1,2})\b/).map((part, i) => i % 2 ? html`<span class="whole">${part}</span>` : part);
}

function section(heading: string, content: Content): Markup {
  return html`<section><h2>${heading}</h2>${content}</section>`;
}

function legend(text: string): Markup {
  return html`<p class="legend muted">${text}</p>`;
}

function meter(share: number): Markup {
  return html`<svg class="meter" aria-hidden="true"><rect width="100%" height="6" rx="3"/><rect
    class="ax-bar" width="${percent(Math.max(0.02, share))}" height="6" rx="3"/></svg>`;
}

function table(
  kind: string,
  columns: readonly Column[],
  renderCell: (heading: string, cell: string, row: number) => Content,
): Markup {
  const align = ({ numeric }: Column): Content => numeric && html` class="number"`;
  const rows = columns[0].cells.map((_, row) => html`
    <tr>${columns.map((column) => html`<td${align(column)} data-label="${column.heading}">${
      renderCell(column.heading, column.cells[row], row)}</td>`)}</tr>`);
  return html`<div class="card table ${kind}"><table>
    <thead><tr>${columns.map((column) => html`<th${align(column)} data-label="${column.heading}">${column.heading}</th>`)}</tr></thead>
    <tbody>${rows}</tbody></table></div>`;
}
