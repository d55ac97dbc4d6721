// The typed arguments of a command: how they are declared, read and described.
import { UsageError } from "../../base/errors.ts";
import { Address } from "../../ax25/frame/address.ts";
import { excerpt } from "./plain_text.ts";

interface NamedTypes {
  word: string;
  /** The rest of the line. */
  text: string;
  integer: number;
  number: number;
  call: Address;
}

/** A named type, a list of choices, or a function that reads a word or throws a `UsageError`. */
export type ArgumentType = keyof NamedTypes | readonly string[] | ((word: string) => unknown);

/**
 * A command's arguments in order. Those whose names end in `?` may be left out.
 *
 * @internal Inferred from a `Command`, so a script never has to name it.
 */
export type ArgumentTypes = Readonly<Record<string, ArgumentType>>;

type ValueOf<T> = T extends keyof NamedTypes ? NamedTypes[T]
  : T extends readonly (infer Choice)[] ? Choice
  : T extends (word: string) => infer Value ? Value
  : never;

/**
 * What a command is given for its {@link ArgumentTypes}.
 *
 * @internal Inferred from a `Command`, so a script never has to name it.
 */
export type Arguments<T> =
  & { -readonly [K in keyof T as K extends `${string}?` ? never : K]: ValueOf<T[K]> }
  & { -readonly [K in keyof T as K extends `${infer Name}?` ? Name : never]?: ValueOf<T[K]> };

/** The most characters of a caller's word that an error quotes. */
const QUOTED_LENGTH = 20;

export function quote(word: string): string {
  return `"${excerpt(word, QUOTED_LENGTH)}"`;
}

function numeric(pattern: RegExp, kind: string): (word: string) => number {
  return (word) => {
    if (pattern.test(word) && Math.abs(Number(word)) <= Number.MAX_SAFE_INTEGER) {
      return Number(word);
    }
    throw new UsageError(`${quote(word)} is not ${kind}`);
  };
}

const READERS: { readonly [K in keyof NamedTypes]: (word: string) => NamedTypes[K] } = {
  word: (word) => word,
  text: (text) => text,
  integer: numeric(/^[+-]?\d+$/, "a whole number"),
  number: numeric(/^[+-]?(\d+(\.\d*)?|\.\d+)$/, "a number"),
  call(word): Address {
    try {
      return Address.parse(word);
    } catch {
      throw new UsageError(`${quote(word)} is not a callsign`);
    }
  },
};

function read(type: ArgumentType, word: string): unknown {
  if (typeof type === "string") return READERS[type](word);
  if (typeof type === "function") return type(word);
  const choice = type.find((each) => each.toLowerCase() === word.toLowerCase());
  if (choice !== undefined) return choice;
  throw new UsageError(`${quote(word)} is not one of ${type.join(", ")}`);
}

/** The first word of a line, and the rest. */
export function splitWord(line: string): [string, string] {
  const text = line.trim();
  const end = text.search(/\s|$/);
  return [text.slice(0, end), text.slice(end).trimStart()];
}

/** Reads what follows a command's name, and throws a `UsageError` if it does not fit. */
export function parseArguments(types: ArgumentTypes, line: string): Record<string, unknown> {
  const values: Record<string, unknown> = {};
  let rest = line;
  for (const [key, type] of Object.entries(types)) {
    const [word, after] = type === "text" ? [rest, ""] : splitWord(rest);
    if (word !== "") values[key.replace(/\?$/, "")] = read(type, word);
    else if (!key.endsWith("?")) throw new UsageError(`<${key}> is missing`);
    rest = after;
  }
  if (rest !== "") throw new UsageError(`${quote(rest)} is too much`);
  return values;
}

/** Throws if the types are unknown, or in an order that no line could satisfy. */
export function checkArguments(command: string, types: ArgumentTypes): void {
  Object.entries(types).forEach(([key, type], at, all) => {
    const fail = (problem: string): never => {
      throw new UsageError(`argument ${key} of command ${command} ${problem}`);
    };
    if (typeof type === "string" && !Object.hasOwn(READERS, type)) {
      fail(`has no type; the types are ${Object.keys(READERS).join(", ")}`);
    }
    if (type === "text" && at < all.length - 1) fail("takes the rest of the line; put it last");
    if (!key.endsWith("?") && all[at - 1]?.[0].endsWith("?")) fail("follows an optional one");
  });
}

/** Such as `<to>`, `[count]` or `<on|off>`, for each argument. */
export function describeArguments(types: ArgumentTypes): string[] {
  return Object.entries(types).map(([key, type]) => {
    const label = Array.isArray(type) ? type.join("|") : key.replace(/\?$/, "");
    return key.endsWith("?") ? `[${label}]` : `<${label}>`;
  });
}
