import { rounded } from "./fields.ts";
import type { AprsDefinition, AprsTelemetry, ParsedPacket } from "./packet.ts";
import { RecentMap } from "../../base/recent_map.ts";

const VALUES = 5;
const BITS = 8;
const NUMBER = /^ *[+-]?(?:\d{1,15}(?:\.\d*)?|\.\d+)(?:e[+-]?\d\d?)? *$/i;
const EIGHT_BITS = /^[01]{8}/;

/** Reads what follows `T#`. */
export function readTelemetry(packet: ParsedPacket, text: string): void {
  const fields = (text[0] === "M" ? text.replace(/^MIC(?!,)/, "MIC,") : text).split(",");
  const sequence = numberOf(fields[0]);
  const values: (number | null)[] = [];
  const telemetry: AprsTelemetry = sequence === null ? { values } : { sequence, values };
  let at = 1;
  for (; at <= VALUES && at < fields.length; at++) {
    const value = numberOf(fields[at]);
    if (value === null && fields[at].trim() !== "") break;
    values.push(value);
  }
  let rest = fields.slice(at).join();
  if (values.length < VALUES && (rest || values.length === 0)) {
    packet.warning = "a telemetry value is not a number";
  } else if (EIGHT_BITS.test(rest)) {
    telemetry.bits = rest.slice(0, BITS);
    rest = rest.slice(rest[BITS] === "," ? BITS + 1 : BITS);
  }
  packet.telemetry = telemetry;
  packet.comment = rest.trim() || undefined;
}

/** Telemetry from the numbers that stand between two bars in a comment. */
export function base91Telemetry(numbers: readonly number[]): AprsTelemetry {
  const telemetry: AprsTelemetry = { sequence: numbers[0], values: numbers.slice(1, 1 + VALUES) };
  if (numbers.length > 1 + VALUES) {
    telemetry.bits = Array.from({ length: BITS }, (_, bit) => numbers[1 + VALUES] >> bit & 1).join(
      "",
    );
  }
  return telemetry;
}

/** Reads a message's text if it defines telemetry, and says whether it is meant to. */
export function readDefinition(packet: ParsedPacket, text: string): boolean {
  if (text[4] !== ".") return false;
  const kind = text.slice(0, 4);
  const body = text.slice(5);
  const list = (): string[] => body.split(",", VALUES + BITS).map((item) => item.trim());
  if (kind === "PARM") packet.definition = { names: list() };
  else if (kind === "UNIT") packet.definition = { units: list() };
  else if (kind === "EQNS") packet.definition = equationsOf(body);
  else if (kind === "BITS") packet.definition = bitsOf(body);
  else return false;
  if (!packet.definition) packet.warning = `the ${kind} definition is not valid`;
  return true;
}

function equationsOf(text: string): AprsDefinition | undefined {
  const terms = text.split(",", 3 * VALUES).map(numberOf);
  const equations: [number, number, number][] = [];
  for (let i = 0; i + 3 <= terms.length; i += 3) {
    const [a, b, c] = terms.slice(i, i + 3);
    if (a === null || b === null || c === null) break;
    equations.push([a, b, c]);
  }
  return equations.length > 0 ? { equations } : undefined;
}

function bitsOf(text: string): AprsDefinition | undefined {
  if (!EIGHT_BITS.test(text)) return undefined;
  const activeBits = text.slice(0, BITS);
  const title = text.slice(BITS).replace(/^,/, "").trim();
  return title ? { activeBits, title } : { activeBits };
}

function numberOf(text: string): number | null {
  return NUMBER.test(text) ? Number(text) : null;
}

/** Names and scales telemetry by its station's definitions. */
function applyDefinition(telemetry: AprsTelemetry, definition: AprsDefinition): void {
  const { names = [], units = [], equations = [], activeBits = "11111111", title } = definition;
  const { values, bits = "" } = telemetry;
  const channels: AprsTelemetry["channels"] = telemetry.channels = [];
  const add = (index: number, value: number | boolean): void => {
    const name = names[index] || `A${index + 1}`;
    channels.push(units[index] ? { name, value, unit: units[index] } : { name, value });
  };
  values.forEach((x, index) => {
    if (x === null) return;
    const [a, b, c] = equations[index] ?? [0, 1, 0];
    const value = a * x * x + b * x + c;
    // Nine places are more than any sensor has, and hide the noise of binary fractions.
    add(index, Math.abs(value) < 1e6 ? rounded(value, 1e9) : value);
  });
  for (let bit = 0; bit < bits.length; bit++) {
    if (names[VALUES + bit]) add(VALUES + bit, bits[bit] === activeBits[bit]);
  }
  if (title) telemetry.title = title;
}

const MAX_STATIONS = 2048;
/** Several times what the specification allows a message. Longer ones are shown but not kept. */
const MAX_DEFINITION_LENGTH = 512;

/** The telemetry definitions of the stations that were defined most recently. */
export class TelemetryDefinitions {
  readonly #byStation = new RecentMap<string, AprsDefinition>(MAX_STATIONS);

  /** Stores a definition, or applies the stored ones to telemetry from `src`. */
  follow(packet: ParsedPacket, src: string, length: number): void {
    const { inner, definition, addressee, telemetry, name } = packet;
    if (inner?.aprs) return this.follow(inner.aprs, inner.src, length);
    if (definition && addressee && length <= MAX_DEFINITION_LENGTH) {
      const station = addressee.toUpperCase().replace(/-0$/, "");
      const known = this.#byStation.get(station) ?? {};
      this.#byStation.set(station, Object.assign(known, definition));
    } else if (telemetry) {
      const known = this.#byStation.get(`${name ?? src}`.toUpperCase());
      if (known) applyDefinition(telemetry, known);
    }
  }
}
