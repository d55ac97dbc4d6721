// deno-fmt-ignore-file: the formatter would put spaces inside the text of the drawing.
import { counted, roughDuration } from "../../base/format.ts";
import { isSType } from "../../ax25/frame/control.ts";
import { html, type Markup } from "./markup.ts";
import { labelOf, placeOf } from "./tables.ts";
import type { Ladder, Rung } from "./views.ts";

// Heights in pixels.
const HEADING = 22;
const ROW = 27;
const TEXT_LINE = 15;
const BREAK = 30;
const FOOT = 12;
/** A silence that is worth pointing out. */
const MIN_SHOWN_PAUSE_MS = 30_000;
/** How many characters of text fit on a phone. */
const PHONE_COLUMNS = 32;

/**
 * A connection's frames as arrows between its two ends. A `Finding` is a short ladder too. It fills
 * the width that it is given without scaling its text, and takes its look from `DIAGRAM_CSS`.
 */
export function ladderSvg({ connection: { caller, called }, rungs }: Ladder): Markup {
  let y = HEADING;
  const rows = rungs.map((rung, i) => {
    const between = i > 0 ? intervalBetween(rungs[i - 1], rung) : undefined;
    const remark = between !== undefined && html`
      <text class="ax-break" x="50%" y="${(y += BREAK) - 5}" text-anchor="middle">${between}</text>`;
    const row = arrow(rung, y += ROW);
    if (rung.text) y += TEXT_LINE;
    return [remark, row];
  });
  const lifelines = ["0", "100%"].map((x) => html`
    <line class="ax-lifeline" x1="${x}" x2="${x}" y1="${HEADING}" y2="${y + FOOT}"/>`);
  return html`<svg class="ax-ladder" height="${y + FOOT}" role="group"
    aria-label="Frames between ${caller} and ${called}">
    <text class="ax-call" x="-4" y="14">${caller}</text>
    <text class="ax-call" x="100%" dx="4" y="14" text-anchor="end">${called}</text>
    ${lifelines}${rows}</svg>`;
}

function intervalBetween(before: Rung, after: Rung): string | undefined {
  const left = after.index - before.index - 1;
  if (left > 0) return `${counted(left, "frame")} not shown`;
  const pause = (after.at ?? NaN) - (before.at ?? NaN);
  return pause >= MIN_SHOWN_PAUSE_MS ? `${roughDuration(pause)} later` : undefined;
}

function arrow(rung: Rung, y: number): Markup {
  const { type, length, text, copies, note } = rung;
  const rightwards = rung.from === "caller";
  const kind = note ? "noted" : type === "I" ? "data" : isSType(type) ? "status" : "control";
  const place = rightwards ? html`x="8"` : html`x="100%" dx="-8" text-anchor="end"`;
  // Text that a phone has no room for must lose its end, not its start.
  const textPlace = (text?.length ?? 0) > PHONE_COLUMNS ? html`x="8"` : place;
  const details = [length > 0 && `${length} B`, copies > 0 && `×${copies + 1}`].filter(Boolean);
  // An inner svg cuts long text off, and gives the arrowhead a place that is a percentage.
  return html`
    <g class="ax-rung ax-${kind}" transform="translate(0 ${y})">
    <text class="ax-axis" x="-8" y="4" text-anchor="end">${placeOf(rung)}</text>
    <line x2="100%"/>
    <svg class="ax-head" x="${rightwards ? "100%" : 0}"><path d="M0 0l${rightwards ? -8 : 8}-4v8z"/></svg>
    <text class="ax-label" ${place} y="-6">${labelOf(rung)}${
    details.length > 0 && html`<tspan class="ax-detail" dx="7">${details.join(" ")}</tspan>`}${
    note && html`<tspan class="ax-note" dx="7">${note}</tspan>`}</text>${
    text && html`<svg width="98%" height="${TEXT_LINE + 4}"><text class="ax-text" ${textPlace} y="14">${text}</text></svg>`}</g>`;
}
