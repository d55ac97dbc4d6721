import * as v from "valibot";
import { parsed, section, SettingError } from "../base/schema.ts";
import { parsePortUrl } from "../net/port_url.ts";
import { PORT_SETTINGS, type PortSettingsOptions } from "../ports/settings.ts";
import { settingsOfAllKinds } from "../ports/table.ts";
import { portKinds } from "../features/port_kinds.ts";
import { planPort } from "../features/station.ts";
import { about, either, isMap, mapOf, MAX_PORTS, path } from "./fields.ts";
import { resolvePath } from "./locations.ts";

/** A port as it was written, which is how a station takes it. */
export type PortEntry = PortSettingsOptions & { readonly url: string };

export function portsSchema(folder: string): v.GenericSchema<unknown, Record<string, PortEntry>> {
  const url = (beside: object = {}): v.GenericSchema<unknown, string> =>
    about(
      "A serial device, or a URL such as tcp://localhost:8001",
      parsed((text) => checkedUrl(text, beside, folder)),
    );
  const known = {
    ...PORT_SETTINGS,
    ...settingsOfAllKinds(),
    greetingfile: v.optional(path(folder)),
  };
  const port = either<PortEntry>(
    [url(), section({ url: url(), ...known })],
    (input) =>
      isMap(input)
        ? v.pipe(
          section({ url: url(input), ...known, ...ownKeys(input.url, folder) }),
          v.transform(({ url }) => withFiles({ ...input, url: `${url}` }, folder)),
        )
        : v.pipe(url(), v.transform((url) => withFiles({ url }, folder))),
  );
  const name = v.pipe(
    v.string(),
    v.regex(/^[\w.-]{1,64}$/, "a port's name has only letters, digits, dots and dashes"),
  );
  const shape = "must be a map from names to ports, as in vhf: /dev/ttyUSB0";
  return mapOf(name, port, MAX_PORTS, shape);
}

/** Lets the keys of a port's own kind through. They are checked later, with the URL's query. */
function ownKeys(url: unknown, folder: string): v.ObjectEntries {
  try {
    const { settings, fileSettings = [] } = portKinds.of(`${url}`);
    return Object.fromEntries(
      Object.keys(settings)
        .map((key) => [key, v.optional(fileSettings.includes(key) ? path(folder) : v.unknown())]),
    );
  } catch {
    // The fault is the URL's, and its own schema reports it.
    return {};
  }
}

/** Makes the files that a port names, by a key or in its URL, relative to `folder`. */
function withFiles(entry: PortEntry, folder: string): PortEntry {
  const written: Record<string, unknown> = { ...parsePortUrl(entry.url).query, ...entry };
  const files = ["greetingfile", ...portKinds.of(entry.url).fileSettings ?? []]
    .flatMap((key) => written[key] ? [[key, resolvePath(folder, `${written[key]}`)]] : []);
  return { ...entry, ...Object.fromEntries(files) };
}

/** Checks a URL and its query, and makes a path in it relative to `folder`. */
function checkedUrl(url: string, beside: object, folder: string): string {
  const parts = parsePortUrl(url);
  const { address, target } = parts;
  try {
    planPort("", url);
  } catch (error) {
    // A setting that the URL lacks may be given beside it.
    const key = error instanceof SettingError ? error.path[0] : "";
    if (key in parts.query || !(key in beside)) throw error;
  }
  if (!portKinds.of(parts).hasPath?.(parts)) return url;
  const query = url.trim().slice(address.length);
  return address.slice(0, -target.length) + resolvePath(folder, target) + query;
}
