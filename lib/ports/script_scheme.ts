import * as v from "valibot";
import { UsageError } from "../base/errors.ts";
import { printable } from "../base/printable.ts";
import { converted } from "../base/schema.ts";
import { type PortUrl, SCHEME_NAME } from "../net/port_url.ts";
import { BASE_SETTINGS } from "./common/base_settings.ts";
import type { PortKind } from "./common/kind.ts";
import type { Interface } from "./interface.ts";
import type { PortSettings } from "./settings.ts";
import { kindOfInterface } from "./table.ts";

/** Makes the interface that a URL names, not yet open. The URL's query is in the settings. */
export type Scheme = (url: PortUrl, settings: PortSettings) => Interface | Promise<Interface>;

/** A {@link Scheme} with settings of its own. Write `settings` first, so that `Own` is inferred. */
export interface SchemeDescriptor<Own> {
  /**
   * The scheme's own settings, which take the place of those of other kinds, such as `baud`. Each
   * is a function that turns the written text, or `undefined`, into the value. What it throws is
   * shown to the user. It may be called many times.
   */
  readonly settings: { readonly [Key in keyof Own]: (text: string | undefined) => Own[Key] };
  /** Makes the interface that a URL names, not yet open. */
  create(
    url: PortUrl,
    settings: Omit<PortSettings, keyof Own> & Own,
  ): Interface | Promise<Interface>;
}

const SETTING_NAME = /^[a-z][a-z\d]*$/;
/** These keys tell the forms of a port's options apart. */
const RESERVED_KEYS = ["url", "interface", "receive"];

/** The descriptor for the arguments of `registerScheme`. */
export function scriptKind<Own>(
  name: string,
  scheme: Scheme | SchemeDescriptor<Own>,
): PortKind {
  if (!SCHEME_NAME.test(name)) {
    const rule = "write two or more small letters, as in ws";
    throw new UsageError(`"${printable(name)}" is not a scheme's name: ${rule}`);
  }
  // The table checks a port's settings against the kind's schemas, so the casts hold.
  if (typeof scheme === "function") {
    const kind = kindOfInterface((url, settings) => scheme(url, settings as PortSettings));
    return { ...kind, schemes: [name] };
  }
  if (typeof scheme?.create !== "function") {
    throw new UsageError(`the scheme ${name}: must be a function, or have settings and create`);
  }
  const own = Object.entries<unknown>(scheme.settings ?? {});
  for (const [key] of own) {
    if (key in BASE_SETTINGS || RESERVED_KEYS.includes(key)) {
      throw new UsageError(`every port has the setting ${key}, so a scheme cannot declare it`);
    }
  }
  return {
    ...kindOfInterface((url, settings) => scheme.create(url, settings as PortSettings & Own)),
    schemes: [name],
    settings: Object.fromEntries(own.map(([key, parse]) => [key, scriptSetting(key, parse)])),
  };
}

/** The schema of a setting that a script declares by its parser. */
export function scriptSetting(key: string, parse: unknown): v.GenericSchema {
  if (!SETTING_NAME.test(key)) {
    const rule = "write small letters and digits, as in token";
    throw new UsageError(`"${printable(key)}" is not a setting's name: ${rule}`);
  }
  if (typeof parse !== "function") {
    throw new UsageError(
      `the setting ${key} must be a function, as in (text = "1") => Number(text)`,
    );
  }
  const word = v.union([v.string(), v.number(), v.boolean()]);
  const schema = v.pipe(
    v.union([v.null(), word, v.array(word)], "must be text"),
    // A list becomes `a,b`, as a URL spells it.
    converted((value) => parse(value === null ? undefined : `${value}`)),
  );
  // The default makes `parse` run for a setting that is not given.
  return v.optional(schema, null);
}
