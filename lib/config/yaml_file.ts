import {
  type Document,
  type ErrorCode,
  isAlias,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseDocument,
  visit,
  type YAMLMap,
} from "yaml";
import { messageOf, UsageError } from "../base/errors.ts";
import { printable } from "../base/printable.ts";
import type { SettingError } from "../base/schema.ts";
import { Expansion, findExcess, MAX_NESTING, TOO_DEEP } from "./yaml_limits.ts";

/** Names that every JavaScript object has, and that a schema would therefore pass over. */
const RESERVED_KEYS = Object.getOwnPropertyNames(Object.prototype).concat("prototype");

const QUOTE = "if this is text, put it in quotes";
const BARE_KEY = "a key needs a colon and a space after it; put text with a comma in quotes";
const SYNTAX_PROBLEMS: Readonly<Partial<Record<ErrorCode, string>>> = {
  TAB_AS_INDENT: "indent with spaces, not tabs",
  MULTIPLE_DOCS: "a second document starts here; remove the ---",
  TAG_RESOLVE_FAILED: `a value cannot start with "!"; ${QUOTE}`,
  BLOCK_AS_IMPLICIT_KEY:
    `check the indentation here, or put text with a colon in quotes, as in "sim:"`,
  MULTILINE_IMPLICIT_KEY: "a key needs a colon and a space after it, as in call: N0CALL",
  RESOURCE_EXHAUSTION: TOO_DEEP,
};

/** A parsed YAML file that remembers where each of its values stands. */
export class YamlFile {
  readonly value: unknown;
  readonly #name: string;
  readonly #lines = new LineCounter();
  readonly #document: Document;
  readonly #anchors = new Map<string, Node>();
  readonly #expansion = new Expansion();

  /** It throws a `UsageError` that gives the line of the first fault. */
  constructor(name: string, text: string) {
    this.#name = name;
    const excess = findExcess(text);
    if (excess) throw new UsageError(`${name}:${excess.line}: ${excess.problem}`);
    const document = this.#document = this.#parse(text);
    const [fault] = [...document.errors, ...document.warnings].sort((a, b) => a.pos[0] - b.pos[0]);
    if (fault) {
      // What the parser quotes may be a password.
      const [what] = fault.message.split(": ");
      const problem = SYNTAX_PROBLEMS[fault.code] ?? `not valid YAML: ${what}; ${QUOTE}`;
      throw this.#error(fault.pos[0], problem);
    }
    visit(document, { Node: (key, node, parents) => this.#inspect(node, key === "key", parents) });
    try {
      this.value = document.toJS({ maxAliasCount: -1 }) ?? {};
    } catch (cause) {
      throw new UsageError(`${name}: ${printable(messageOf(cause))}`, { cause });
    }
  }

  /** `file:line` of the setting at these keys, or of the nearest one above it. */
  place(path: SettingError["path"]): string {
    let node: unknown = this.#document.contents;
    let found = node;
    for (const key of path) {
      if (isAlias(node)) node = node.resolve(this.#document);
      const pair = isMap(node) ? node.items.find((each) => `${each.key}` === `${key}`) : undefined;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      found = pair?.key ?? node ?? found;
    }
    return this.#at(isNode(found) ? found.range?.[0] : 0);
  }

  #parse(text: string): Document {
    // The library's own checks of keys and aliases take quadratic time.
    const options = { merge: true, prettyErrors: false, uniqueKeys: false };
    try {
      return parseDocument(text, { ...options, lineCounter: this.#lines });
    } catch (cause) {
      // Its parser runs out of stack where thousands of levels end at once.
      if (!(cause instanceof RangeError)) throw cause;
      throw new UsageError(`${this.#name}: ${TOO_DEEP}`, { cause });
    }
  }

  #inspect(node: Node, isKey: boolean, parents: readonly unknown[]): void {
    const refuse = (problem: string): never => {
      throw this.#error(node.range?.[0], problem);
    };
    if (parents.filter(isNode).length > MAX_NESTING) refuse(TOO_DEEP);
    if (isKey && !isScalar(node)) refuse(`a key must be a plain word; ${QUOTE}`);
    if (isAlias(node)) {
      const target = this.#anchors.get(node.source) ??
        refuse(`nothing above has the mark that this * names; ${QUOTE}`);
      if (parents.includes(target)) refuse(`*${node.source} stands inside what it stands for`);
      const problem = this.#expansion.add(node, target);
      if (problem) refuse(problem);
    } else if (node.anchor) this.#anchors.set(node.anchor, node);
    if (isMap(node)) this.#checkKeys(node);
    if (!isScalar(node)) return;
    if (isKey && RESERVED_KEYS.includes(`${node}`)) refuse(`"${node}" cannot be a key`);
    // The alias 1E5 and the text 144.800 are not numbers. Only a script's settings have any.
    const forScript = parents.some((each) => isPair(each) && `${each.key}` === "settings");
    if (typeof node.value === "number" && !forScript && `${node.value}` !== node.source) {
      node.value = node.source;
    }
  }

  #checkKeys({ items, flow }: YAMLMap): void {
    // As an unknown setting, the rest of a password that has a comma would be shown.
    const bare = flow && items.find(({ value }) => value === null)?.key;
    if (isNode(bare)) throw this.#error(bare.range?.[0], BARE_KEY);
    const seen = new Set<unknown>();
    for (const { value, range } of items.map(({ key }) => key).filter(isScalar)) {
      if (seen.has(value)) {
        throw this.#error(range?.[0], "this key is already given above; keep one of them");
      }
      seen.add(value);
    }
  }

  #at(offset: number = 0): string {
    return `${this.#name}:${Math.max(1, this.#lines.linePos(offset).line)}`;
  }

  #error(offset: number | undefined, problem: string): UsageError {
    return new UsageError(`${this.#at(offset)}: ${printable(problem)}`);
  }
}
