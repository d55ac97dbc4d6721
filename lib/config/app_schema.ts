import { existsSync } from "node:fs";
import { parse } from "node:path";
import * as v from "valibot";
import { isScript, SHIPPED_APPS } from "../features/apps/catalogue.ts";
import { printable } from "../base/printable.ts";
import { integer, section, text } from "../base/schema.ts";
import { suggest } from "../base/spelling.ts";
import { about, address, either, isMap, portNames } from "./fields.ts";
import { resolvePath } from "./locations.ts";

/** An app of the station's. */
export interface AppEntry {
  /** The name of an app that ships, or the full path of a script. */
  readonly use: string;
  readonly name: string;
  readonly ports?: readonly string[];
  readonly call?: string;
  readonly ssid?: number;
  readonly alias?: string;
  readonly quality?: number;
  readonly service?: number;
  /** As they were written. */
  readonly settings: unknown;
  /** What paths in the settings are relative to. */
  readonly folder: string;
  /** The file and line that it was written on, for errors. */
  readonly origin?: string;
}

const PLACE = {
  name: v.optional(about("What logs and --app call it", text)),
  ports: v.optional(about("The ports that it answers on; all by default", portNames)),
  call: v.optional(about("The callsign or alias to answer to; the station's by default", address)),
  ssid: v.optional(about("The next one that is free, by default", integer(0, 15))),
  alias: v.optional(about("A second address, and its name in a NET/ROM network", address)),
  quality: v.optional(about("Above 0, NET/ROM advertises it with this", integer(0, 255))),
  service: v.optional(about("The NetRomX service number that leads to it", integer(0, 65_535))),
} as const;

type Written = v.InferOutput<v.ObjectSchema<typeof PLACE, undefined>> & { use: string };

const SCRIPT = section({
  use: about("The path of a script", v.pipe(v.string("must be text"), v.regex(/[./\\]/))),
  ...PLACE,
  settings: v.optional(about("Whatever the script takes", v.unknown())),
});

const SHIPPED = new Map(
  Object.entries(SHIPPED_APPS).map(([name, { summary, settings }]) => [
    name,
    section({ use: about(summary, v.literal(name)), ...PLACE, ...settings }),
  ]),
);

export function appSchema(folder: string): v.GenericSchema<unknown, AppEntry> {
  return either([v.string(), ...SHIPPED.values(), SCRIPT], (input) => {
    const written = isMap(input) ? input : { use: input };
    return v.pipe(
      v.unknown(),
      v.transform((): unknown => written),
      formOf(written.use, folder),
      v.transform((checked) => entryOf(checked, written, folder)),
    );
  });
}

function formOf(use: unknown, folder: string): v.GenericSchema<unknown, Written> {
  if (typeof use !== "string" || isScript(use)) return SCRIPT;
  const hint = existsSync(resolvePath(folder, `${use}.ts`))
    ? `did you mean "./${use}.ts"?`
    : suggest(use, [...SHIPPED.keys()]);
  const unknown = v.object({ use: v.never(`no app is named "${printable(use)}"; ${hint}`) });
  return SHIPPED.get(use) ?? unknown;
}

function entryOf(checked: Written, written: Record<string, unknown>, folder: string): AppEntry {
  const { use, name = parse(use).name, ports, call, ssid, alias, quality, service } = checked;
  const place = { name, ports, call, ssid, alias, quality, service, folder };
  if (isScript(use)) {
    return { ...place, use: resolvePath(folder, use), settings: written.settings ?? {} };
  }
  const own = Object.entries(written).filter(([key]) => key in SHIPPED_APPS[use].settings);
  return { ...place, use, settings: Object.fromEntries(own) };
}
