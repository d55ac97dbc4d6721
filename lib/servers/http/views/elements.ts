// deno-fmt-ignore-file: the formatter would spread each short element over several lines.
import { printable } from "../../../base/printable.ts";
import { type Content, html, type Markup } from "../../../analysis/diagnosis/markup.ts";
import { withCommas, roughDuration } from "../../../base/format.ts";

/** Keeps a table quick to redraw. */
const MAX_ROWS = 200;

/** A column. The class `number` aligns it right, and `extra` hides it on a phone. */
type Column<Row> = readonly [heading: string, cell: (row: Row) => Content, classes?: string];

/** A table without the columns that are empty throughout. */
export function table<Row>(all: readonly Row[], columns: readonly Column<Row>[]): Markup {
  const rows = all.slice(0, MAX_ROWS);
  const used = columns.map(([heading, cell, classes = ""]) => ({ heading, classes, cells: rows.map(cell) }))
    .filter(({ cells }) => cells.some((cell) => cell || cell === 0));
  return html`<div class="card table"><table>
    <thead><tr>${used.map(({ heading, classes }) => html`<th class="${classes}">${heading}</th>`)}</tr></thead>
    <tbody>${rows.map((_, row) =>
      html`<tr>${used.map(({ cells, classes }) => html`<td class="${classes}">${cells[row]}</td>`)}</tr>`)}</tbody>
    </table></div>${all.length > rows.length && note(`These are the first ${MAX_ROWS} of ${withCommas(all.length)}.`)}`;
}

export function section(heading: string, content: Content): Markup {
  return html`<section><h2>${heading}</h2>${content}</section>`;
}

export function note(text: string): Markup {
  return html`<p class="legend muted">${text}</p>`;
}

export function empty(text: string): Markup {
  return html`<p class="card empty">${text}</p>`;
}

/** A few numbers, each with its label, and marked if it means trouble. */
export function figures(kind: string, all: readonly (readonly [string, Content, boolean?])[]): Markup {
  return html`<dl class="${kind}">${all.map(([label, value, trouble]) =>
    html`<div><dt>${label}</dt><dd class="${trouble && "trouble"}">${value}</dd></div>`)}</dl>`;
}

export function badge(text: string, mood: "good" | "bad" | "plain"): Markup {
  return html`<span class="badge ${mood}">${text}</span>`;
}

/** A link to a tab of the page. */
export function link(tab: string, query: Record<string, string>, text: Content): Markup {
  return html`<a href="#${tab}?${`${new URLSearchParams(query)}`}">${text}</a>`;
}

/** A callsign that leads to its frames. */
export function callLink(call: string): Markup {
  const quoted = /^[\w-]+$/.test(call) ? call : `"${call}"`;
  return html`<b>${link("live", { filter: `call ${quoted}` }, printable(call))}</b>`;
}

export function ago(time: number | undefined, now: number): string {
  if (time === undefined) return "";
  const seconds = Math.floor((now - time) / 1000);
  return seconds < 1 ? "now" : `${roughDuration(1000 * (seconds < 60 ? seconds : seconds - seconds % 60))} ago`;
}
