import type { Excerpt } from "./fields.ts";

export const APRS_TYPES = [
  ...["position", "object", "item", "weather", "status", "telemetry", "definition"],
  ...["message", "ack", "rej", "bulletin", "query", "capabilities", "third-party"],
  ...["user-defined", "test"],
] as const;

export const POSITION_FORMATS = ["plain", "compressed", "mic-e", "nmea", "locator"] as const;

/** What a packet is for. A position, object or item may also carry weather or telemetry. */
export type AprsType = typeof APRS_TYPES[number];

/**
 * A decoded APRS packet. What does not apply, or could not be read, is left out. Units are metric.
 * Text is from the air, and may hold control characters.
 */
export type AprsPacket = AprsFields<string>;

/** A packet as the parser leaves it, with every key and with most of its text still as bytes. */
export type ParsedPacket = AprsFields<string | Excerpt>;

/** @internal */
interface AprsFields<Text> {
  type: AprsType;
  /** Of an object or item. */
  name?: Text;
  /** Whether an object or item is withdrawn. */
  killed?: boolean;
  timestamp?: AprsTimestamp;
  /** How the position was written. */
  format?: typeof POSITION_FORMATS[number];
  /** Degrees north. It comes with `longitude` or not at all. */
  latitude?: number;
  /** Degrees east. */
  longitude?: number;
  /** How many digits were withheld, from 1 to 4. They are read as zeros. */
  ambiguity?: number;
  /** The Maidenhead square, of which the position is the middle. */
  locator?: string;
  /** The table or overlay, and then the code, as in `/>`. */
  symbol?: string;
  /** Degrees clockwise from north, from 1 to 360. */
  course?: number;
  /** km/h */
  speed?: number;
  /** Metres above sea level. */
  altitude?: number;
  /** Radio range in km. */
  range?: number;
  antenna?: AprsAntenna;
  /** Whether the sender takes messages. */
  messaging?: boolean;
  /** Mic-E's state, such as `En Route` or `Emergency`. */
  state?: string;
  /** The radio that a Mic-E packet names. */
  device?: string;
  weather?: AprsWeather;
  telemetry?: AprsTelemetry;
  /** Whom a message, ack or rej is for, a bulletin's name, or whose telemetry is defined. */
  addressee?: string;
  /** Of a message that wants an ack, or the one that an ack or rej answers. */
  messageId?: string;
  /** The id that this message acknowledges in passing. Empty if it only offers reply-acks. */
  replyAck?: string;
  definition?: AprsDefinition;
  /** Of a message, bulletin, definition, status, query, list of capabilities or test. */
  text?: Text;
  /** What is left after the fields of a position, weather report or telemetry. */
  comment?: Text;
  /** What a third-party packet carries. `via` stars every used digipeater. */
  inner?: { src: string; dest: string; via: string[]; text: string; aprs?: AprsFields<Text> };
  /** The first thing that is wrong with the packet. */
  warning?: string;
}

/** As much of a time as was sent. It is UTC unless it is `local`. */
export interface AprsTimestamp {
  month?: number;
  day?: number;
  hour: number;
  minute: number;
  second?: number;
  local?: boolean;
}

/** From PHG, from DFS, or from the beam heading of a status. */
export interface AprsAntenna {
  /** Watts. In a status, it is the effective radiated power. */
  power?: number;
  /** The S-points at which a direction finder hears its target. */
  signal?: number;
  /** Metres above average terrain. */
  height?: number;
  /** dBi */
  gain?: number;
  /** Degrees. An omnidirectional antenna has none. */
  direction?: number;
  beaconsPerHour?: number;
}

/** In degrees, km/h, °C, mm, percent, hPa and W/m². */
export interface AprsWeather {
  windDirection?: number;
  windSpeed?: number;
  windGust?: number;
  temperature?: number;
  rainLastHour?: number;
  rainLastDay?: number;
  rainSinceMidnight?: number;
  snowLastDay?: number;
  humidity?: number;
  pressure?: number;
  luminosity?: number;
}

export interface AprsTelemetry {
  sequence?: number;
  /** Up to five values as they were sent, with null for a gap. */
  values: (number | null)[];
  /** Eight ones and zeros, the first channel first. */
  bits?: string;
  /** The values and named bits as the station's definitions give them, once any were heard. */
  channels?: { name: string; value: number | boolean; unit?: string }[];
  title?: string;
}

/** What PARM, UNIT, EQNS and BITS messages say. Names and units are of five values, then bits. */
export interface AprsDefinition {
  names?: string[];
  units?: string[];
  /** For each value x, the a, b and c of ax² + bx + c. */
  equations?: [number, number, number][];
  /** The level at which each bit is active. */
  activeBits?: string;
  title?: string;
}

/** A packet to fill in. Each has every key, because code that meets one shape runs faster. */
export function blankPacket(type: AprsType): ParsedPacket {
  return {
    type,
    name: undefined,
    killed: undefined,
    timestamp: undefined,
    format: undefined,
    latitude: undefined,
    longitude: undefined,
    ambiguity: undefined,
    locator: undefined,
    symbol: undefined,
    course: undefined,
    speed: undefined,
    altitude: undefined,
    range: undefined,
    antenna: undefined,
    messaging: undefined,
    state: undefined,
    device: undefined,
    weather: undefined,
    telemetry: undefined,
    addressee: undefined,
    messageId: undefined,
    replyAck: undefined,
    definition: undefined,
    text: undefined,
    comment: undefined,
    inner: undefined,
    warning: undefined,
  } satisfies Record<keyof AprsPacket, unknown>;
}
