// The kinds of value that several keys of a station file share.
import * as v from "valibot";
import { UsageError } from "../../base/errors.ts";
import { converted, flag, listOf, parsed, section, text } from "../../base/schema.ts";
import { Address } from "../../ax25/frame/address.ts";
import { type Hop, parsePath } from "../../ax25/frame/path.ts";
import { resolvePath } from "../../platform/paths.ts";
import { parseFilter } from "../../analysis/text/filter.ts";

export type Schema<T> = v.GenericSchema<unknown, T>;

export const MAX_PORTS = 64;

/** Stays text, because `GAME` leaves an app its choice of SSID and `GAME-0` does not. */
export const address: v.GenericSchema<string | number, string> = parsed((text) => {
  Address.parse(text);
  return text.trim().toUpperCase();
});

/** A file or folder, relative to `folder`. */
export function path(folder: string): Schema<string> {
  return parsed((text) => {
    if (text.trim() === "") throw new UsageError("must name a file or folder");
    return resolvePath(folder, text);
  });
}

export const portNames: Schema<readonly string[]> = listOf(text, MAX_PORTS);

/** An expression in the language of `--filter`. It stays text, so that settings can be compared. */
export const filter: Schema<string> = parsed((text) => {
  parseFilter(text);
  return text;
});

/** A path, as a list or as `WIDE1-1,WIDE2-1`. */
export const digipeaters: Schema<readonly Hop[]> = v.pipe(
  listOf(text, 64),
  converted((calls: readonly string[]) => parsePath(calls.join())),
);

/**
 * A setting with several forms. `pick` chooses by what was written, so that an error is about the
 * form that was meant. A JSON Schema is made with no input, and shows all the `forms`.
 */
export function either<T>(
  forms: Schema<unknown>[],
  pick: (input: unknown) => v.BaseSchema<unknown, T, v.BaseIssue<unknown>>,
): Schema<T> {
  return v.lazy((input) => input === undefined ? v.union(forms) as Schema<T> : pick(input));
}

export function isMap(input: unknown): input is Record<string, unknown> {
  return typeof input === "object" && input !== null && !Array.isArray(input);
}

/** Up to `most` things by name. `shape` is the message for what is no map. */
export function mapOf<T>(
  name: v.GenericSchema<string>,
  item: Schema<T>,
  most: number,
  shape: string,
): Schema<Record<string, T>> {
  const map = v.pipe(v.record(name, item), v.maxEntries(most, `has more than ${most} entries`));
  // To valibot, a list is a map with numbers for keys.
  return either([map], (input) => isMap(input) ? map : v.never(shape));
}

/** The settings of something that is on unless it is given as `false`. */
export function unlessOff<const T extends v.ObjectEntries>(
  entries: T,
): Schema<v.InferOutput<ReturnType<typeof section<T>>> | false> {
  const settings = section(entries);
  const toggle = v.pipe(flag, v.transform((on) => on && v.parse(settings, {})));
  return either<v.InferOutput<typeof settings> | false>(
    [v.boolean(), settings],
    (input) => isMap(input) ? settings : toggle,
  );
}
