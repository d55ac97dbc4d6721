import { type Alias, CST, isAlias, isCollection, isPair, isScalar, Lexer, type Node } from "yaml";

export const MAX_NESTING = 16;
export const TOO_DEEP = `the nesting is over ${MAX_NESTING} deep`;
/** The parser needs about a kilobyte for each. */
const MAX_TOKENS = 100_000;
const MAX_ANCHORS = 1000;
/** What all aliases together may stand for: each value counts one, and one for each character. */
const MAX_EXPANSION = 1 << 20;

const UNCOUNTED_TOKENS = ["space", "newline", "comment", "scalar", "doc-mode"];
const DEPTH_STEPS: Readonly<Record<string, number>> = { "[": 1, "{": 1, "]": -1, "}": -1 };

/** Finds what would cost too much time or memory to parse, before it is parsed. */
export function findExcess(text: string): { line: number; problem: string } | undefined {
  let line = 1;
  let tokens = 0;
  let marks = 0;
  let depth = 0;
  let inScalar = false;
  for (const token of new Lexer().lex(text)) {
    // The text of a plain value comes after a token that announces it.
    const type: string = inScalar ? "text" : CST.tokenType(token) ?? "text";
    inScalar = type === "scalar";
    if (type.startsWith("flow-")) depth += DEPTH_STEPS[token] ?? 0;
    if (depth > MAX_NESTING) return { line, problem: TOO_DEEP };
    if (depth < 0) {
      return { line, problem: `nothing opens this "${token}"; if it is text, put it in quotes` };
    }
    if ((type === "anchor" || type === "alias") && ++marks > MAX_ANCHORS) {
      return { line, problem: `there are over ${MAX_ANCHORS} anchors and aliases` };
    }
    if (!UNCOUNTED_TOKENS.includes(type) && ++tokens > MAX_TOKENS) {
      return { line, problem: `there are over ${MAX_TOKENS} keys, values and signs` };
    }
    if (token.includes("\n")) line += token.split("\n").length - 1;
  }
  return undefined;
}

/** Adds up what a document's aliases stand for. */
export class Expansion {
  readonly #sizes = new Map<Alias, number>();
  #total = 0;

  /** Takes each alias in the document's order, and says so if it is one too many. */
  add(alias: Alias, target: Node): string | undefined {
    const size = this.#sizeOf(target);
    this.#sizes.set(alias, size);
    this.#total += size;
    return this.#total > MAX_EXPANSION ? "the aliases repeat over 1 MiB of settings" : undefined;
  }

  #sizeOf(node: unknown): number {
    if (isAlias(node)) return this.#sizes.get(node) ?? 0;
    if (isPair(node)) return this.#sizeOf(node.key) + this.#sizeOf(node.value);
    if (!isCollection(node)) return 1 + (isScalar(node) ? node.source?.length ?? 0 : 0);
    return node.items.map((item) => this.#sizeOf(item)).reduce((sum, size) => sum + size, 1);
  }
}
