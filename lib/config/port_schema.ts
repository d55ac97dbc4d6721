import * as v from "valibot";
import { parsed, section } from "../core/schema.ts";
import { parsePortUrl } from "../interfaces/port_url.ts";
import { PORT_SETTINGS, type PortSettingsOptions } from "../interfaces/settings.ts";
import { planPort } from "../station/port_table.ts";
import { about, either, isMap, path } from "./fields.ts";
import { resolvePath } from "./locations.ts";

/** A port as it was written, which is how a station takes it. */
export type PortEntry = PortSettingsOptions & { readonly url: string };

const MAX_PORTS = 64;

export function portsSchema(folder: string): v.GenericSchema<unknown, Record<string, PortEntry>> {
  const url = about(
    "A serial device, or a URL such as tcp://localhost:8001",
    parsed((text) => checkedUrl(text, folder)),
  );
  const full = section({ url, ...PORT_SETTINGS, greetingfile: v.optional(path(folder)) });
  const port = either<PortEntry>(
    [url, full],
    (input) =>
      isMap(input)
        ? v.pipe(
          full,
          v.transform(({ url, greetingfile }) => ({
            ...input,
            url,
            ...greetingfile && { greetingfile },
          })),
        )
        : v.pipe(url, v.transform((url) => ({ url }))),
  );
  const name = v.pipe(
    v.string(),
    v.regex(/^[\w.-]{1,64}$/, "a port's name has only letters, digits, dots and dashes"),
  );
  const shape = "must be a map from names to ports, as in vhf: /dev/ttyUSB0";
  const map = v.pipe(
    v.record(name, port, shape),
    v.maxEntries(MAX_PORTS, `has more than ${MAX_PORTS} entries`),
  );
  // To valibot, a list is a map with numbers for keys.
  return either([map], (input) => isMap(input) ? map : v.never(shape));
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
