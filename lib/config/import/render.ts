import { Document, isScalar, type Node, Pair, Scalar, YAMLMap, YAMLSeq } from "yaml";
import { forTerminal, isPrintable } from "../../base/printable.ts";
import { escaped } from "../../analysis/text/json_values.ts";
import { type Directive, Setting } from "./directive.ts";
import { type Draft, entriesOf, isNested, unwrap } from "./draft.ts";

const WIDTH = 96;
const MAX_QUOTED = 60;

/** A line of the input, and why all or part of it was not translated. */
export interface Omission {
  readonly directive: Directive;
  readonly reason: string;
  readonly isPartial: boolean;
}

/** The text of a station file, which ends with what was not translated. */
export function render(source: string, draft: Draft, omissions: readonly Omission[]): string {
  const document = new Document();
  const root = mapOf(draft);
  for (const { key, value } of root.items) key.spaceBefore = !isScalar(value);
  document.contents = root;
  document.commentBefore = paragraph(
    `Made by ax config import from ${source}. Beside each setting is the line that it came from.` +
      (omissions.length > 0 ? " Read the list at the end before you go on the air." : ""),
  );
  if (omissions.length > 0) document.comment = listing(omissions);
  const text = document.toString({ lineWidth: 0, flowCollectionPadding: false });
  // Such characters occur only in double-quoted strings, where YAML allows escapes.
  return text.replace(/[^ -~\n]/gu, (char) => isPlain(char) ? char : escaped(char));
}

function mapOf(draft: object): YAMLMap<Scalar, Node> {
  const map = new YAMLMap<Scalar, Node>();
  for (const [name, each] of entriesOf(draft)) {
    const key = new Scalar(name);
    map.items.push(new Pair(key, nodeOf(each, key)));
  }
  return map;
}

/** A comment goes after a short value, and otherwise above the value or its key. */
function nodeOf(draft: unknown, key?: Scalar): Node {
  const value = unwrap(draft);
  const node = Array.isArray(value)
    ? sequenceOf(value)
    : isNested(value)
    ? mapOf(value)
    : scalarOf(value);
  if (!(draft instanceof Setting)) return node;
  const comment = [draft.from.map(quoted).join(", "), draft.remark].filter(Boolean).join(": ");
  if (comment === "") return node;
  const isShort = isScalar(node) ? !`${value}`.includes("\n") : node.flow;
  if (isShort && `${value}${comment}`.length < WIDTH - 20) {
    node.comment = ` ${forTerminal(comment)}`;
  } else (key ?? node).commentBefore = paragraph(comment);
  return node;
}

function sequenceOf(items: readonly unknown[]): YAMLSeq {
  const list = new YAMLSeq();
  list.items = items.map((item) => nodeOf(item));
  list.flow = !items.some(isNested);
  return list;
}

function scalarOf(value: unknown): Scalar {
  const scalar = new Scalar(value);
  if (typeof value !== "string") return scalar;
  if ([...value].some((char) => char !== "\n" && !isPlain(char))) scalar.type = "QUOTE_DOUBLE";
  return scalar;
}

/** The station file's reader takes a no-break space for a mistake, and replaces it. */
function isPlain(char: string): boolean {
  return isPrintable(char.codePointAt(0) ?? 0) && !"\u00a0\ufeff".includes(char);
}

function listing(omissions: readonly Omission[]): string {
  const groups = [...Map.groupBy(omissions, ({ reason }) => reason)].map(([reason, group]) => {
    const lines = group.map(({ directive, isPartial }) =>
      forTerminal(`   ${directive.file}:${directive.line}: ${quoted(directive)}`) +
      (isPartial ? " (in part)" : "")
    );
    return [...lines, paragraph(reason, "     ")].join("\n");
  });
  return [" Not translated:", ...groups].join("\n \n");
}

function quoted(directive: Directive): string {
  const chars = [...`${directive}`];
  return chars.slice(0, MAX_QUOTED).join("") + (chars.length > MAX_QUOTED ? "..." : "");
}

function paragraph(text: string, indent = " "): string {
  const lines = forTerminal(text).match(new RegExp(`\\S.{0,${WIDTH - 12}}(?= |$)|\\S+`, "gu")) ??
    [];
  return lines.map((line) => indent + line).join("\n");
}
