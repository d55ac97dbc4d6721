import { UsageError } from "../../base/errors.ts";
import { OVERLAY_ZERO, STEPS_PER_LATITUDE, STEPS_PER_LONGITUDE } from "./compressed.ts";
import { HUNDREDTHS_PER_DEGREE, type Point } from "./coordinates.ts";
import { BASE91_ZERO, METRES_PER_FOOT } from "./fields.ts";
import { parseLength } from "./place_text.ts";

/** A space says that the two bytes after it mean nothing. */
const NO_COURSE = "  !";

/** `DDMM.hhN/DDDMM.hhW>`, with spaces for the last `ambiguity` digits of each. */
export function plainPosition(point: Point, symbol: string, ambiguity: number): string {
  if (![0, 1, 2, 3, 4].includes(ambiguity)) {
    throw new UsageError("the ambiguity is a number of digits from 0 to 4");
  }
  return plainAngle(point.latitude, 90, "NS", ambiguity) + symbol[0] +
    plainAngle(point.longitude, 180, "EW", ambiguity) + symbol[1];
}

function plainAngle(degrees: number, limit: number, sides: string, ambiguity: number): string {
  // The box of an ambiguous position must not start at the edge of the map.
  const most = limit * HUNDREDTHS_PER_DEGREE - Math.sign(ambiguity);
  const hundredths = Math.min(most, Math.round(Math.abs(degrees) * HUNDREDTHS_PER_DEGREE));
  const whole = padded(Math.floor(hundredths / HUNDREDTHS_PER_DEGREE), `${limit}`.length);
  const minutes = padded(hundredths % HUNDREDTHS_PER_DEGREE, 4).slice(0, 4 - ambiguity).padEnd(4);
  return `${whole}${minutes.slice(0, 2)}.${minutes.slice(2)}${sides[degrees < 0 ? 1 : 0]}`;
}

export function compressedPosition({ latitude, longitude }: Point, symbol: string): string {
  const table = symbol[0].replace(/\d/, (digit) => String.fromCharCode(OVERLAY_ZERO + +digit));
  return table + base91(STEPS_PER_LATITUDE * (90 - latitude)) +
    base91(STEPS_PER_LONGITUDE * (180 + longitude)) + symbol[1] + NO_COURSE;
}

function base91(value: number): string {
  const digit = (power: number): number => Math.floor(Math.round(value) / 91 ** power) % 91;
  return String.fromCharCode(...[3, 2, 1, 0].map((power) => BASE91_ZERO + digit(power)));
}

/** `/A=` and the feet. */
export function altitudeField(altitude: string | number): string {
  const metres = typeof altitude === "string" ? parseLength(altitude) : altitude;
  const feet = Math.round(metres / METRES_PER_FOOT);
  if (!(feet >= -99_999 && feet <= 999_999)) {
    throw new UsageError("the altitude is from -30km to 304km");
  }
  return feet < 0 ? `/A=-${padded(-feet, 5)}` : `/A=${padded(feet, 6)}`;
}

export function padded(number: number, width: number): string {
  return `${number}`.padStart(width, "0");
}
