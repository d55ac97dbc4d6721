// deno-fmt-ignore-file: the formatter would spread each short element over several lines.
import { ladderSvg } from "../../../analysis/diagnosis/diagrams.ts";
import { type Content, html, type Markup } from "../../../analysis/diagnosis/markup.ts";
import { endingOf, nameOf } from "../../../analysis/diagnosis/tables.ts";
import type { ConnectionSummary, Finding, Traffic } from "../../../analysis/diagnosis/views.ts";
import { dateAndTime, withCommas, roughDuration } from "../../../base/format.ts";
import { legName } from "../../../station/session.ts";
import type { Dashboard } from "../model/dashboard.ts";
import { ago, badge, callLink, empty, figures, link, note, section, table } from "./elements.ts";

const MAX_FINDINGS = 20;
const PAIRS = "Pairs of figures are from the first station, then from the second.";

export function linksView(dashboard: Dashboard, query: URLSearchParams): Content {
  const { diagnosis, now } = dashboard;
  if (query.has("id")) return connectionView(dashboard, Number(query.get("id")));
  const [findings, connections] = [diagnosis.findings(), diagnosis.connections().reverse()];
  const { links, sessions, time } = dashboard.view({ heard: 0 });
  return [
    findings.length > 0 && section("Findings", [
      findings.slice(0, MAX_FINDINGS).map(findingCard),
      findings.length > MAX_FINDINGS && note(`These are the gravest ${MAX_FINDINGS} of ${findings.length}.`),
    ]),
    sessions.length > 0 && section("Sessions", table(sessions, [
      ["Number", ({ id }) => id, "number extra"],
      ["User", ({ user }) => callLink(user)],
      ["From", ({ from }) => legName(from)],
      ["To", ({ to }) => to ? legName(to) : "node"],
      ["State", ({ state }) => state, "extra"],
      ["Came", ({ since }) => ago(since, time), "number extra"],
    ])),
    links.length > 0 && section("This station's links", table(links, [
      ["Remote", ({ remote }) => callLink(remote)],
      ["Local", ({ local }) => local],
      ["Port", ({ port }) => port, "extra"],
      ["Direction", ({ incoming }) => incoming ? "in" : "out", "extra"],
      ["Paclen", ({ paclen }) => paclen, "number extra"],
      ["Window", ({ window }) => window, "number extra"],
      ["Resends", ({ resends }) => resends, "number extra"],
      ["Pending", ({ pending }) => `${withCommas(pending)} B`, "number"],
      ["State", ({ state }) => badge(state, state === "connected" ? "good" : "plain"), "extra"],
    ])),
    section("Connections on the air", connections.length === 0 ? empty("No connection has been heard yet.") : [
      table(connections, [
        ["Connection", (each) => html`<b>${link("links", { id: `${each.id}` }, nameOf(each))}</b>`, "wraps"],
        ["Port", ({ port }) => port, "extra"],
        ["Version", ({ ax25 }) => ax25, "extra"],
        ["Started", ({ start }) => start && ago(Date.parse(start), now), "number extra"],
        ["Duration", ({ duration }) => duration !== undefined && roughDuration(duration), "number extra"],
        ["Bytes", (each) => both("bytes", each), "number"],
        ["Resends", (each) => both("resends", each), "number extra"],
        ["Round trip", ({ roundTrip }) => roundTrip !== undefined && roughDuration(roundTrip), "number extra"],
        ["State", stateBadge],
      ]),
      note(`Choose a connection for its ladder diagram. ${PAIRS}`),
    ]),
  ];
}

function connectionView({ diagnosis }: Dashboard, id: number): Content {
  const ladder = diagnosis.ladder(id);
  const back = html`<p class="back"><a href="#links">← All connections</a></p>`;
  if (!ladder) return [back, empty("This connection is no longer remembered.")];
  const { connection } = ladder;
  const { port, ax25, start, duration, roundTrip } = connection;
  const facts = [`Port ${port}`, ax25 && `AX.25 ${ax25}`, start && `${dateAndTime(start)} UTC`];
  return html`${back}<div class="sides"><div><article class="card">
    <h3>${nameOf(connection)} ${stateBadge(connection)}</h3>
    ${note([...facts, endingOf(connection)].filter(Boolean).join(" · "))}${figures("counters", [
      ["Duration", duration === undefined ? "-" : roughDuration(duration)],
      ["Round trip", roundTrip === undefined ? "-" : roughDuration(roundTrip)],
      ["Bytes", both("bytes", connection)],
      ["Bit/s", both("goodput", connection)],
      ["Resends", both("resends", connection)],
      ["Missed", both("missed", connection)],
    ])}${note(PAIRS)}</article>
    ${diagnosis.findings().filter((finding) => finding.connection.id === id).map((finding) =>
      html`<article class="card alarm">${verdict(finding)}</article>`)}</div>
    <figure class="card">${ladderSvg(ladder)}
    ${note("Time runs down. P is a poll and F its answer; ×2 was heard twice.")}</figure></div>`;
}

function findingCard(finding: Finding): Markup {
  const { connection, count } = finding;
  return html`<article class="card finding"><div>${verdict(finding)}<p class="legend">${
    link("links", { id: `${connection.id}` }, `See ${count > 1 ? `the latest of ${count} connections` : "the connection"} →`)
  }</p></div>${ladderSvg(finding)}</article>`;
}

function verdict({ title, evidence, advice }: Finding): Markup {
  return html`<h3>${title}</h3><p>${evidence}</p><p class="advice">${advice}</p>`;
}

function both(key: keyof Traffic, { fromCaller, fromCalled }: ConnectionSummary): string {
  return [fromCaller, fromCalled].map((side) => withCommas(side[key] ?? 0)).join(" / ");
}

function stateBadge({ state }: ConnectionSummary): Markup {
  const isBad = ["refused", "no-answer", "lost", "reset"].includes(state);
  return badge(endingOf({ state }), state === "open" ? "good" : isBad ? "bad" : "plain");
}
