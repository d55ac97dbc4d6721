// deno-fmt-ignore-file: the formatter would put spaces inside the text of the drawing.
import { counted, dateAndTime, percent, timeOfDay } from "../../base/format.ts";
import { html, type Markup } from "./markup.ts";
import { occupancyInWords } from "./tables.ts";
import type { Occupancy } from "./views.ts";

// Heights in pixels.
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
