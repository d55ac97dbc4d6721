import { isPrintable } from "../../base/printable.ts";

/** A caller's line made fit to show to others: tabs become spaces, and other controls go. */
export function plainText(line: string): string {
  return line.replace(
    /[^ -~]/gu,
    (char) => char === "\t" ? " " : isPrintable(char.codePointAt(0) ?? 0) ? char : "",
  );
}

/** The first `length` characters of a caller's text, made plain. */
export function excerpt(line: string, length: number): string {
  return [...plainText(line)].slice(0, length).join("");
}
