import * as v from "valibot";
import { parsed, section } from "../base/schema.ts";
import { parsePortUrl } from "../net/port_url.ts";
import { PORT_SETTINGS, type PortSettingsOptions } from "../ports/common/settings.ts";
import { planPort } from "../features/station.ts";
import { about, either, isMap, mapOf, MAX_PORTS, path } from "./fields.ts";
import { resolvePath } from "./locations.ts";

/** A port as it was written, which is how a station takes it. */
export type PortEntry = PortSettingsOptions & { readonly url: string };

/** The settings of a port that name files. */
const FILE_KEYS = ["greetingfile", "ca", "cert", "key"] as const;

export function portsSchema(folder: string): v.GenericSchema<unknown, Record<string, PortEntry>> {
  const url = about(
    "A serial device, or a URL such as tcp://localhost:8001",
    parsed((text) => checkedUrl(text, folder)),
  );
  const files = Object.fromEntries(FILE_KEYS.map((key) => [key, v.optional(path(folder))]));
  const full = section({ url, ...PORT_SETTINGS, ...files });
  const port = either<PortEntry>(
    [url, full],
    (input) =>
      isMap(input)
        ? v.pipe(full, v.transform(({ url }) => withFiles({ ...input, url }, folder)))
        : v.pipe(url, v.transform((url) => withFiles({ url }, folder))),
  );
  const name = v.pipe(
    v.string(),
    v.regex(/^[\w.-]{1,64}$/, "a port's name has only letters, digits, dots and dashes"),
  );
  const shape = "must be a map from names to ports, as in vhf: /dev/ttyUSB0";
  return mapOf(name, port, MAX_PORTS, shape);
}

/** Makes the files that a port names, by a key or in its URL, relative to `folder`. */
function withFiles(entry: PortEntry, folder: string): PortEntry {
  const { query } = parsePortUrl(entry.url);
  const files = FILE_KEYS.flatMap((key) => {
    const file = entry[key] ?? query[key];
    return file ? [[key, resolvePath(folder, `${file}`)]] : [];
  });
  return { ...entry, ...Object.fromEntries(files) };
}

/** Checks a URL and its query, and makes a path in it relative to `folder`. */
function checkedUrl(url: string, folder: string): string {
  planPort("", url);
  const { address, scheme, target } = parsePortUrl(url);
  const isPath = scheme === "file" || scheme === "pty"
    ? target !== ""
    : scheme === "serial" && target.startsWith(".");
  if (!isPath) return url;
  const query = url.trim().slice(address.length);
  return address.slice(0, -target.length) + resolvePath(folder, target) + query;
}
