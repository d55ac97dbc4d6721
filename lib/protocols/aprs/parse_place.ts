import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { middleOfLocator, type Point } from "./coordinates.ts";
import { KM_PER_MILE, KM_PER_NAUTICAL_MILE, METRES_PER_FOOT } from "./fields.ts";

const DEGREES = String.raw`([+-]?\d+(?:\.\d+)?)°? ?`;
const PAIR = new RegExp(`^${DEGREES}([NS]?)(?: *[,/] *| +)${DEGREES}([EW]?)$`, "i");
const METRES: ReadonlyMap<string, number> = new Map([
  ["m", 1],
  ["km", 1000],
  ["ft", METRES_PER_FOOT],
  ["mi", 1000 * KM_PER_MILE],
  ["nmi", 1000 * KM_PER_NAUTICAL_MILE],
]);

/** Reads a place as people give it: `51.5,-0.12`, `51.5N 0.12W` or a locator. Checks a `Point`. */
export function parsePoint(place: string | Point): Point {
  const point = typeof place === "string" ? pointOf(place.trim()) : place;
  if (!(Math.abs(point.latitude) <= 90)) {
    throw new UsageError(`the latitude comes first, and is from -90 to 90, not ${point.latitude}`);
  }
  if (Math.abs(point.longitude) <= 180) return point;
  throw new UsageError(`the longitude is from -180 to 180, not ${point.longitude}`);
}

function pointOf(text: string): Point {
  const pair = PAIR.exec(text.replaceAll("\u2212", "-"));
  const point = pair
    ? { latitude: signed(pair[1], pair[2]), longitude: signed(pair[3], pair[4]) }
    : middleOfLocator(text);
  if (point) return point;
  const cure = "give degrees, as in 51.5,-0.12, or a locator, as in IO91wm";
  throw new UsageError(`"${printable(text)}" is not a position: ${cure}`);
}

function signed(digits: string, hemisphere: string): number {
  if (hemisphere && digits.startsWith("-")) {
    throw new UsageError(`${digits}${hemisphere} has both a sign and a hemisphere: give one`);
  }
  return Number(digits) * (/[SW]/i.test(hemisphere) ? -1 : 1);
}

/** Metres from a length with its unit, such as `120m` or `30mi`. */
export function parseLength(text: string): number {
  const [, digits, unit = ""] = /^([+-]?\d+(?:\.\d+)?) ?([a-z]+)$/i.exec(text.trim()) ?? [];
  const metres = METRES.get(unit.toLowerCase());
  if (metres) return Number(digits) * metres;
  const units = [...METRES.keys()].join(", ");
  throw new UsageError(`"${printable(text)}" is not a length with one of the units ${units}`);
}
