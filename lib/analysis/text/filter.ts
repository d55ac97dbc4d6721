import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { suggest } from "../../base/spelling.ts";
import {
  all,
  any,
  hasPid,
  hasType,
  isReceived,
  isSent,
  isSFrame,
  isUFrame,
  type Matcher,
  not,
} from "../../ax25/frame/matchers.ts";
import { APRS_KINDS, type AprsKind, isAprs, isNear } from "../../protocols/aprs/matchers.ts";
import { parseLength } from "../../protocols/aprs/parse_place.ts";
import { wildcard } from "../../base/wildcard.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { FRAME_TYPES, PID_NAMES } from "../../ax25/frame/control.ts";

const MAX_DEPTH = 64;
/** A quoted string, a sign, a word, or one character that is none of them. */
const TOKEN = /"[^"]*"|'[^']*'|&&|\|\||[!=]=|[()!=,]|[^\s()!=,&|"']+|\S/g;
const SIGN = /^[()!=,&|]/;
const KEYWORD = /^(and|or|not)$/i;

interface Token {
  /** Empty at the end of the filter. */
  readonly text: string;
  readonly column: number;
}

/**
 * Compiles the language of `--filter`. A mistake throws a `UsageError` that gives its column.
 *
 * ```ts
 * import { parseFilter } from "@ax25/ax";
 *
 * const matcher = parseFilter("call N0CALL-* and not type RR,RNR");
 * ```
 */
export function parseFilter(filter: string): Matcher {
  return new FilterParser(filter).parse();
}

class FilterParser {
  readonly #tokens: Token[];
  #at = 0;

  constructor(filter: string) {
    this.#tokens = [...filter.matchAll(TOKEN)].map((m) => ({ text: m[0], column: m.index + 1 }));
    this.#tokens.push({ text: "", column: filter.length + 1 });
  }

  parse(): Matcher {
    const matcher = this.#alternatives(0);
    if (this.#next.text !== "") throw this.#expected('"and" or "or"');
    return matcher;
  }

  get #next(): Token {
    return this.#tokens[this.#at];
  }

  #alternatives(depth: number): Matcher {
    const conjunction = (): Matcher => all(...this.#list(() => this.#term(depth), "and", "&&"));
    return any(...this.#list(conjunction, "or", "||"));
  }

  #term(depth: number): Matcher {
    if (depth > MAX_DEPTH) throw this.#mistake(`it is nested over ${MAX_DEPTH} deep`);
    if (this.#accept("not", "!")) return not(this.#term(depth + 1));
    if (!this.#accept("(")) return this.#comparison();
    const inner = this.#alternatives(depth + 1);
    if (!this.#accept(")")) throw this.#expected('"and", "or" or ")"');
    return inner;
  }

  #comparison(): Matcher {
    const name = this.#next.text;
    if (!isValue(name)) throw this.#expected("a field such as src, dest or type");
    const field = FIELDS.get(name.toLowerCase());
    if (!field) {
      const cure = /^[a-z\d]{1,2}\d[a-z]{1,4}(-\d\d?)?$/i.test(name)
        ? `for a station, write "call ${name}"`
        : suggest(name, [...FIELDS.keys()]);
      throw this.#mistake(`"${printable(name)}" is not a field; ${cure}`);
    }
    this.#at++;
    const negated = this.#accept("!=");
    if (!negated) this.#accept("=", "==");
    const matcher = any(...this.#list(() => this.#value(field, name), ","));
    return negated ? not(matcher) : matcher;
  }

  #value(field: Field, name: string): Matcher {
    const { text } = this.#next;
    if (text === '"' || text === "'") throw this.#mistake("this quote is never closed");
    if (!isValue(text)) throw this.#expected(`a value for ${name}`);
    try {
      const matcher = field(/^["']/.test(text) ? text.slice(1, -1) : text);
      this.#at++;
      return matcher;
    } catch (error) {
      throw error instanceof UsageError ? this.#mistake(error.message) : error;
    }
  }

  #list(item: () => Matcher, ...separators: string[]): Matcher[] {
    const items = [item()];
    while (this.#accept(...separators)) items.push(item());
    return items;
  }

  #accept(...spellings: string[]): boolean {
    const found = spellings.includes(this.#next.text.toLowerCase());
    if (found) this.#at++;
    return found;
  }

  #expected(what: string): UsageError {
    const { text } = this.#next;
    return this.#mistake(
      `expected ${what}, but ${text ? `found "${printable(text)}"` : "the filter ends"}`,
    );
  }

  #mistake(problem: string): UsageError {
    return new UsageError(`bad filter at column ${this.#next.column}: ${problem}`);
  }
}

function isValue(text: string): boolean {
  return text !== "" && !SIGN.test(text) && !KEYWORD.test(text);
}

/** Makes the matcher for a field's value, or throws a `UsageError` that says why there is none. */
type Field = (value: string) => Matcher;

const src: Field = (value) => {
  const matches = addressTest(value);
  return (frame) => matches(frame.src);
};

const dest: Field = (value) => {
  const matches = addressTest(value);
  return (frame) => matches(frame.dest);
};

const via: Field = (value) => {
  const matches = addressTest(value);
  return (frame) => frame.via.some((hop) => matches(hop.address));
};

const type: Field = (value) => {
  if (/^[SU]$/i.test(value)) return value.toUpperCase() === "S" ? isSFrame : isUFrame;
  const types = FRAME_TYPES.filter(wildcard(value));
  if (types.length > 0) return hasType(...types);
  throw new UsageError(
    `"${printable(value)}" is not a frame type; ${suggest(value, [...FRAME_TYPES, "S"])}`,
  );
};

const pid: Field = (value) => {
  const simple = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, "");
  const named = [...PID_NAMES].find(([, name]) => simple(name) === simple(value));
  const digits = /^\d+$|^0x[\da-f]+$/i.test(value) ? value : `0x${value}`;
  const number = named?.[0] ?? Number(digits);
  if (number <= 0xff) return hasPid(number);
  throw new UsageError(`"${printable(value)}" is not a PID such as 0xF0, 240, text, netrom or ip`);
};

const port: Field = (value) => {
  const matches = wildcard(value);
  return (_frame, { name }) => matches(name);
};

const direction: Field = (value) => {
  if (/^[rt]x$/i.test(value)) return value.toLowerCase() === "rx" ? isReceived : isSent;
  throw new UsageError(`the direction is rx or tx, not "${printable(value)}"`);
};

const text: Field = (value) => {
  const matches = wildcard(`*${value}*`);
  return (frame) => matches(frame.text);
};

const aprs: Field = (value) => {
  const kinds = APRS_KINDS.filter(wildcard(value));
  // isAprs refuses a kind that it does not know.
  return kinds.length > 0 ? isAprs(...kinds) : isAprs(value as AprsKind);
};

const near: Field = (value) => {
  const [, place, distance] = /^(.+)[,/]([^,/]*[a-z])$/i.exec(value) ?? [];
  if (distance) return isNear(place, parseLength(distance) / 1000);
  throw new UsageError("near takes a place and a distance, as in 51.5/-0.12/30km or IO91wm/20mi");
};

/** The fields of the filter language. */
const FIELDS: ReadonlyMap<string, Field> = new Map(Object.entries({
  src,
  dest,
  via,
  call: (value: string): Matcher => any(src(value), dest(value), via(value)),
  type,
  pid,
  port,
  dir: direction,
  direction,
  text,
  aprs,
  near,
}));

/** Names from APRS-IS are allowed. SSID 0 matches with or without `-0`, so `-*` includes it. */
function addressTest(pattern: string): (address: Address) => boolean {
  if (!/^[\w*?-]+$/.test(pattern)) {
    throw new UsageError(`"${printable(pattern)}" is not a callsign`);
  }
  const matches = wildcard(pattern);
  const spellsSsid = pattern.includes("-");
  return (address) =>
    matches(address.toString()) || spellsSsid && address.ssid === 0 && matches(`${address}-0`);
}
