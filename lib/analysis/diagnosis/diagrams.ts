// deno-fmt-ignore-file: the formatter would put spaces inside the text of the drawing.
import { counted, roughDuration, dateAndTime, percent, timeOfDay } from "../../base/format.ts";
import { isSType } from "../../ax25/frame/control.ts";
import { html, type Markup } from "./markup.ts";
import { labelOf, placeOf, occupancyInWords } from "./tables.ts";
import type { Ladder, Rung, Occupancy } from "./views.ts";

// The heights of the ladder's parts, in pixels.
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

// The heights of the bar chart's parts, in pixels.
const TOP = 8;
const HEIGHT = 120;
const AXIS = 24;
const SCALES = [0.02, 0.1, 0.2, 0.5, 1];
/** From this occupancy up, p-persistent channel access leads to frequent collisions. */
export const CROWDED = 0.6;
const MINUTE = 60_000;
const HOUR = 3_600_000;
const DAY = 86_400_000;
const TICKS = [
  ...[1, 2, 5, 15, 30].map((n) => n * 1000),
  ...[1, 2, 5, 10, 15, 30].map((n) => n * MINUTE),
  ...[1, 2, 3, 6, 12].map((n) => n * HOUR),
];
/** As many labels as a phone has room for. */
const MAX_TICKS = 4;

/**
 * A bar chart of how busy a port was, which is empty where there are no times. It fills the width
 * that it is given without scaling its text, and takes its look from `DIAGRAM_CSS`.
 */
export function occupancySvg(occupancy: Occupancy, { local }: { local?: boolean } = {}): Markup {
  const { port, busy, frames, interval } = occupancy;
  if (occupancy.start === undefined || interval === undefined) return html``;
  const start = Date.parse(occupancy.start);
  const scale = SCALES.find((each) => each >= Math.max(...busy)) ?? 1;
  const x = (intervals: number): string => `${(100 * intervals / busy.length).toFixed(3)}%`;
  const y = (share: number): number => +(TOP + HEIGHT * (1 - share / scale)).toFixed(1);

  const grid = [0, scale / 2, scale].map((share) => html`
    <line class="ax-grid" x2="100%" y1="${y(share)}" y2="${y(share)}"/>
    <text class="ax-axis" x="-8" y="${y(share) + 4}" text-anchor="end">${percent(share)}</text>`);
  const bars = busy.map((share, i) => {
    const top = Math.min(y(share), y(0) - 1);
    const tip = `${dateAndTime(start + i * interval, local)}: ${percent(share)} busy, ${counted(frames[i], "frame")}`;
    return share > 0 && html`
      <rect class="ax-bar${share >= CROWDED && " ax-crowded"}" x="${x(i + 0.08)}" width="${x(0.84)}"
        y="${top}" height="${(y(0) - top).toFixed(1)}"><title>${tip}</title></rect>`;
  });
  const ticks = ticksOf(start, busy.length * interval, local).map(({ time, label }) => {
    const intervals = (time - start) / interval;
    const anchor = intervals > 0.9 * busy.length ? "end" : "middle";
    return html`
      <line class="ax-grid" x1="${x(intervals)}" x2="${x(intervals)}" y1="${y(0)}" y2="${y(0) + 5}"/>
      <text class="ax-axis" x="${x(intervals)}" y="${y(0) + 19}" text-anchor="${anchor}">${label}</text>`;
  });
  return html`<svg class="ax-occupancy" height="${TOP + HEIGHT + AXIS}" role="img"
    aria-label="Port ${port}: ${occupancyInWords(occupancy)}">${grid}${bars}${ticks}</svg>`;
}

/** Round times within a span. */
function ticksOf(start: number, span: number, local?: boolean): { time: number; label: string }[] {
  const step = TICKS.find((each) => span / each <= MAX_TICKS) ?? DAY * Math.ceil(span / DAY / MAX_TICKS);
  const zone = local ? MINUTE * new Date(start).getTimezoneOffset() : 0;
  const ticks = [];
  for (let time = Math.ceil((start - zone) / step) * step + zone; time <= start + span; time += step) {
    const label = step >= DAY
      ? dateAndTime(time, local).slice(0, -9)
      : timeOfDay(time, local).slice(0, step >= MINUTE ? 5 : 8);
    ticks.push({ time, label });
  }
  return ticks;
}
