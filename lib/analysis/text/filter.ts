import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { suggest } from "../../base/spelling.ts";
import { all, any, type Matcher, not } from "../../ax25/frame/matchers.ts";
import { type Field, FIELDS } from "./filter_fields.ts";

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
