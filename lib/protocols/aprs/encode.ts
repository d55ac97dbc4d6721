import { toBytes } from "../../base/bytes.ts";
import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { HUNDREDTHS_PER_DEGREE, type Point } from "./coordinates.ts";
import { NAME_WIDTH } from "./message.ts";
import { parseLength, parsePoint } from "./parse_place.ts";
import { parseSymbol } from "./symbols.ts";
import { OVERLAY_ZERO, STEPS_PER_LATITUDE, STEPS_PER_LONGITUDE } from "./position.ts";
import { BASE91_ZERO, METRES_PER_FOOT } from "./fields.ts";

/** The destination of the packets that ax makes, which by custom names the software. */
export const APRS_DESTINATION = "APZAX";

/** What to send: a `position`, an `object` at one, a `status`, or a `message`. */
export interface AprsOptions {
  /** Degrees as in `51.5,-0.12`, or a locator. */
  position?: string | Point;
  /** A name such as `car`, or a table and code such as `/>`. A house, or for an object a dot. */
  symbol?: string;
  /** Metres, or text with a unit, as in `400ft`. */
  altitude?: string | number;
  /** Text after the position. */
  comment?: string;
  /** Uses the shorter and finer form of position. */
  compressed?: boolean;
  /** How many digits of the position to withhold, from 0 to 4. */
  ambiguity?: number;
  /** Says that the station takes messages. */
  messaging?: boolean;
  /** The name of something else that is at the position. */
  object?: string;
  /** Withdraws the object. */
  killed?: boolean;
  /** The text of a status report. */
  status?: string;
  /** Up to 67 characters. */
  message?: string;
  /** Whom the message is for. */
  addressee?: string;
  /** Up to five letters and digits, which ask the addressee for an ack. */
  messageId?: string;
}

type Key = keyof AprsOptions;

const KINDS: readonly Key[] = ["position", "status", "message"];
/** Each setting that means nothing without another. */
const NEEDS: readonly (readonly [Key, Key])[] = [
  ["killed", "object"],
  ...(["object", "symbol", "altitude", "comment", "compressed", "ambiguity", "messaging"] as const)
    .map((key) => [key, "position"] as const),
  ["message", "addressee"],
  ["addressee", "message"],
  ["messageId", "message"],
];
const MAX_MESSAGE = 67;
/** By custom, this timestamp marks an object that is always there. */
const PERMANENT = "111111z";

/**
 * Makes an APRS info field, and throws a `UsageError` that says why if the options do not allow it.
 *
 * ```ts
 * import { encodeAprs } from "@ax25/ax/aprs";
 *
 * encodeAprs({ position: "51.5,-0.125", symbol: "car" }); // !5130.00N/00007.50W>
 * ```
 *
 * @param time For an object's timestamp, in milliseconds since 1970. Without it, it is permanent.
 */
export function encodeAprs(options: AprsOptions, time?: number): string {
  const has = (key: Key): boolean => options[key] !== undefined && options[key] !== false;
  for (const [key, needed] of NEEDS) {
    if (has(key) && !has(needed)) throw new UsageError(`"${key}" needs "${needed}" as well`);
  }
  const { position, object, status, message = "", addressee = "", messageId } = options;
  if (KINDS.filter(has).length !== 1) {
    throw new UsageError("a packet holds one of a position, a status and a message");
  }
  if (status !== undefined) return `>${oneLine("status", status)}`;
  if (position === undefined) return encodeMessage(addressee, message, messageId);
  const body = encodePosition(parsePoint(position), options);
  if (object === undefined) return (options.messaging ? "=" : "!") + body;
  if (options.messaging) throw new UsageError('an object takes no messages: leave out "messaging"');
  return `;${paddedName("object's name", object)}${options.killed ? "_" : "*"}${
    stamp(time)
  }${body}`;
}

function encodePosition(point: Point, options: AprsOptions): string {
  const { object, compressed, ambiguity = 0, altitude, comment = "" } = options;
  if (compressed && ambiguity) throw new UsageError("a compressed position cannot be ambiguous");
  const symbol = parseSymbol(options.symbol ?? (object === undefined ? "house" : "dot"));
  return (compressed
    ? compressedPosition(point, symbol)
    : plainPosition(point, symbol, ambiguity)) +
    withAltitude(
      oneLine("comment", comment),
      altitude === undefined ? "" : altitudeField(altitude),
    );
}

/** A course, PHG, RNG or frequency at the start of a comment is only read if it stays there. */
function withAltitude(comment: string, altitude: string): string {
  const [first = ""] = /^(?:\d{3}\/\d{3}|PHG\d.\d\d|RNG\d{4}|\d{3}\.\d{3}MHz)/.exec(comment) ?? [];
  return first ? comment + altitude : altitude + comment;
}

function encodeMessage(addressee: string, text: string, id: string | undefined): string {
  if (id !== undefined && !/^[A-Za-z\d]{1,5}$/.test(id)) {
    throw new UsageError(
      `a message's id is one to five letters and digits, not "${printable(id)}"`,
    );
  }
  if (!/^[\w-]*$/.test(addressee)) {
    throw new UsageError(`"${printable(addressee)}" is not a callsign, or a name such as BLN1`);
  }
  const reserved = /[{|~]/.exec(oneLine("message", text));
  if (reserved) throw new UsageError(`APRS does not allow ${reserved[0]} in a message`);
  const length = [...text].length;
  if (length === 0 || length > MAX_MESSAGE) {
    throw new UsageError(`a message has from 1 to ${MAX_MESSAGE} characters, not ${length}`);
  }
  return `:${paddedName("addressee", addressee.toUpperCase())}:${text}${id ? `{${id}` : ""}`;
}

function oneLine(what: string, text: string): string {
  if (!/\p{Cc}/u.test(text)) return text;
  throw new UsageError(`the ${what} must be one line, with no control characters`);
}

function paddedName(what: string, name: string): string {
  const length = toBytes(oneLine(what, name)).length;
  if (name.trim() && length <= NAME_WIDTH) return name + " ".repeat(NAME_WIDTH - length);
  throw new UsageError(`the ${what} has from 1 to ${NAME_WIDTH} bytes, not "${printable(name)}"`);
}

function stamp(time: number | undefined): string {
  if (time === undefined) return PERMANENT;
  const date = new Date(time);
  const parts = [date.getUTCDate(), date.getUTCHours(), date.getUTCMinutes()];
  return `${parts.map((part) => padded(part, 2)).join("")}z`;
}

/** A space says that the two bytes after it mean nothing. */
const NO_COURSE = "  !";

/** `DDMM.hhN/DDDMM.hhW>`, with spaces for the last `ambiguity` digits of each. */
function plainPosition(point: Point, symbol: string, ambiguity: number): string {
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

function compressedPosition({ latitude, longitude }: Point, symbol: string): string {
  const table = symbol[0].replace(/\d/, (digit) => String.fromCharCode(OVERLAY_ZERO + +digit));
  return table + base91(STEPS_PER_LATITUDE * (90 - latitude)) +
    base91(STEPS_PER_LONGITUDE * (180 + longitude)) + symbol[1] + NO_COURSE;
}

function base91(value: number): string {
  const digit = (power: number): number => Math.floor(Math.round(value) / 91 ** power) % 91;
  return String.fromCharCode(...[3, 2, 1, 0].map((power) => BASE91_ZERO + digit(power)));
}

/** `/A=` and the feet. */
function altitudeField(altitude: string | number): string {
  const metres = typeof altitude === "string" ? parseLength(altitude) : altitude;
  const feet = Math.round(metres / METRES_PER_FOOT);
  if (!(feet >= -99_999 && feet <= 999_999)) {
    throw new UsageError("the altitude is from -30km to 304km");
  }
  return feet < 0 ? `/A=-${padded(-feet, 5)}` : `/A=${padded(feet, 6)}`;
}

function padded(number: number, width: number): string {
  return `${number}`.padStart(width, "0");
}
