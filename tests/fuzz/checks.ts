import assert from "node:assert/strict";
import { AxError } from "../../lib/base/errors.ts";

/** Controls other than a line's end, and the marks that reorder text. */
const HARMFUL = /[^\P{Cc}\n]|[\u2028-\u202e\u2066-\u2069]/u;

export function assertHarmless(text: string, what: string) {
  const at = text.search(HARMFUL);
  if (at < 0) return;
  const near = JSON.stringify(text.slice(Math.max(0, at - 80), at + 20));
  assert.fail(
    `${what} has U+${text.charCodeAt(at).toString(16)} in ${encodeURI(near.toWellFormed())}`,
  );
}

export function assertOneLine(text: string, what: string) {
  assertHarmless(text.replaceAll("\n", "\r"), what);
}

/** No number in it is infinite or NaN, which JSON would turn into null. */
export function assertFinite(value: unknown) {
  JSON.stringify(value, (key, each) => {
    assert(typeof each !== "number" || Number.isFinite(each), `${key} is ${each}`);
    return each;
  });
}

/** The result, or nothing if the input is refused as it should be: in one line, fit to show. */
export async function unlessRefused<T>(work: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof AxError)) throw error;
    assertOneLine(error.message, "the error");
    return undefined;
  }
}
