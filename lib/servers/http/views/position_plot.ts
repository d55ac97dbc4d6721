// deno-fmt-ignore-file: the formatter would put spaces inside the text of the drawing.
import { distanceKm, type Point } from "../../../protocols/aprs/coordinates.ts";
import { printable } from "../../../base/printable.ts";
import { type Content, html, type Markup } from "../../../analysis/diagnosis/markup.ts";
import { counted, withCommas } from "../../../base/format.ts";
import type { Position } from "../model/positions.ts";
import { ago, link } from "./elements.ts";

/** The outer ring's radius, in SVG units like the other sizes. */
const RADIUS = 170;
const HALF_WIDTH = 190;
/** Each divides into four rings with round labels. The last holds the whole Earth. */
const RANGES_KM = [1, 2, 4, 8, 20, 40, 80, 200, 400, 800, 2000, 4000, 8000, 20_040];
const LETTER_WIDTH = 6.7;
const LINE_HEIGHT = 12;
const STALE_MS = 30 * 60_000;
const RADIANS = Math.PI / 180;

type Spot = readonly [x: number, y: number];
type Box = readonly [left: number, top: number, width: number];

export function degrees({ latitude, longitude }: Point): string {
  const part = (value: number, signs: string): string => `${Math.abs(value).toFixed(3)}°${signs[Number(value < 0)]}`;
  return `${part(latitude, "NS")} ${part(longitude, "EW")}`;
}

/**
 * Positions by their true bearing and distance from one of them, within range rings. That one is
 * the query's `centre`, or the station itself, or the one in the middle of the others.
 */
export function positionPlot(
  positions: readonly Position[],
  { query, now, own }: { query: URLSearchParams; now: number; own?: string },
): Markup {
  const named = (wanted: string | null | undefined): Position | undefined => positions.find(({ name }) => name === wanted);
  const centre = named(query.get("centre")) ?? named(own) ?? middleOf(positions);
  const range = RANGES_KM.find((km) => km === Number(query.get("range"))) ?? rangeFor(positions, centre);
  const inside = positions.filter((each) => distanceKm(centre, each) <= range);
  const spotOf = (point: Point): Spot => project(centre, point, RADIUS / range);

  const taken: Box[] = [];
  const rings = [1, 2, 3, 4].map((n) => {
    const [r, km] = [RADIUS * n / 4, range * n / 4];
    return html`<circle class="ring" r="${r}"/><text class="scale" x="3" y="${r - 4}">${km < 100 ? km : withCommas(km)} km</text>`;
  });
  // Labels are placed in this order: the centre's first, then the most recently heard.
  const marks = [centre, ...inside.filter((each) => each !== centre)].map((each) => {
    const { name, time, track } = each;
    const [x, y] = spotOf(each);
    const label = printable(name);
    const place = placeLabel([x, y], label.length * LETTER_WIDTH, taken);
    const tip = [label, degrees(each), each !== centre && `${distanceKm(centre, each).toFixed(1)} km`, ago(time, now)];
    const kind = each === centre ? "centre" : now - (time ?? now) > STALE_MS && "stale";
    return link("heard", { centre: name, range: `${range}` }, html`<g class="mark ${kind}">
      <title>${tip.filter(Boolean).join(", ")}</title>${
      place && track.length > 0 && html`<polyline points="${[...track, each].map(spotOf).join(" ")}"/>`}
      <circle cx="${x}" cy="${y}" r="3.5"/>${place && html`<text x="${place[0]}" y="${place[1] + 9}">${label}</text>`}</g>`);
  });
  const zoom = (step: number, text: string): Content => {
    const km = RANGES_KM[RANGES_KM.indexOf(range) + step];
    return km ? link("heard", { centre: centre.name, range: `${km}` }, text) : html`<a>${text}</a>`;
  };
  const beyond = positions.length - inside.length;
  return html`<figure class="card"><figcaption class="spread"><span><b>Around ${printable(centre.name)}</b>
    <span class="muted">${degrees(centre)}${beyond > 0 && `, and ${counted(beyond, "position")} further off`}</span></span>
    <span class="buttons">${zoom(-1, "Nearer")}${zoom(1, "Wider")}<a href="#heard">Fit</a></span></figcaption>
    <svg class="plot" viewBox="${-HALF_WIDTH} ${-HALF_WIDTH} ${2 * HALF_WIDTH} ${2 * HALF_WIDTH}" role="group" aria-label="Positions">
    <circle class="ground" r="${RADIUS}"/><path class="ring" d="M${-RADIUS} 0H${RADIUS}M0 ${-RADIUS}V${RADIUS}"/>${rings}${
    ([["N", 0, -1], ["E", 1, 0], ["S", 0, 1], ["W", -1, 0]] as const).map(([name, x, y]) =>
      html`<text class="compass" x="${x * (RADIUS + 11)}" y="${y * (RADIUS + 11) + 4}">${name}</text>`)}${marks.reverse()}</svg></figure>`;
}

/** The position nearest to the median, which a few far or false ones cannot pull away. */
function middleOf(positions: readonly Position[]): Position {
  const median = (key: keyof Point): number => positions.map((each) => each[key]).sort((a, b) => a - b)[positions.length >> 1];
  const middle = { latitude: median("latitude"), longitude: median("longitude") };
  const byName = positions.toSorted((a, b) => a.name < b.name ? -1 : 1);
  return byName.reduce((best, each) => distanceKm(middle, each) < distanceKm(middle, best) ? each : best);
}

/** The smallest range that holds 90% of the positions and the centre's own track. */
function rangeFor(positions: readonly Position[], centre: Position): number {
  const away = (point: Point): number => distanceKm(centre, point);
  const most = positions.map(away).sort((a, b) => a - b)[Math.ceil(0.9 * positions.length) - 1];
  const reach = Math.max(most, ...centre.track.map(away));
  return RANGES_KM.find((km) => km >= reach) ?? RANGES_KM[RANGES_KM.length - 1];
}

function project(centre: Point, point: Point, scale: number): Spot {
  const [from, to] = [centre.latitude * RADIANS, point.latitude * RADIANS];
  const east = (point.longitude - centre.longitude) * RADIANS;
  const bearing = Math.atan2(
    Math.sin(east) * Math.cos(to),
    Math.cos(from) * Math.sin(to) - Math.sin(from) * Math.cos(to) * Math.cos(east),
  );
  const length = scale * distanceKm(centre, point);
  return [+(length * Math.sin(bearing)).toFixed(1), +(-length * Math.cos(bearing)).toFixed(1)];
}

/** Reserves room for a label beside a spot, if any is free. */
function placeLabel([x, y]: Spot, width: number, taken: Box[]): Box | undefined {
  const corners: Spot[] = [[x + 6, y - 6], [x - 6 - width, y - 6], [x - width / 2, y - 17], [x - width / 2, y + 5]];
  const box = corners.map(([left, top]): Box => [Math.round(left), Math.round(top), width]).find(([left, top]) =>
    left >= -HALF_WIDTH && left + width <= HALF_WIDTH &&
    taken.every(([l, t, w]) => left > l + w || l > left + width || Math.abs(top - t) > LINE_HEIGHT));
  if (box) taken.push(box);
  return box;
}
