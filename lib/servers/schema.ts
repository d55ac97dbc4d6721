// The schemas of the station file's `listen` and `logins`.
import * as v from "valibot";
import { UsageError } from "../base/errors.ts";
import { about, flag, list, parsed, section, text } from "../base/schema.ts";
import { resolvePath } from "../platform/paths.ts";
import { parsePlace, type Place } from "../net/listening/place.ts";
import { ACCESS_SETTINGS } from "../net/listening/settings.ts";
import { PORT_SETTINGS } from "../ports/settings.ts";
import { either, isMap, mapOf, portNames, type Schema } from "../features/common/fields.ts";
import { loginChoice, type ServerDescriptor } from "./common/descriptor.ts";
import type { ListenerSettings } from "./common/listener.ts";
import type { LoginEntry } from "./common/logins.ts";
import { parseHash } from "./common/password_hash.ts";
import { SERVERS } from "./table.ts";

/** The listeners of each server that has any, by the server's name. */
export type ListenEntries = Readonly<Record<string, readonly ListenerSettings[] | undefined>>;

export const MAX_LISTENERS = 16;
export const MAX_LOGINS = 1024;

export function listenSchema(folder: string): Schema<ListenEntries> {
  const keys = Object.entries(SERVERS).map(([name, kind]) => {
    const one = listenerSchema(kind, folder);
    const several = list(one, MAX_LISTENERS);
    const entry = either<ListenerSettings[]>(
      [one, several],
      (input) => Array.isArray(input) ? several : v.pipe(one, v.transform((only) => [only])),
    );
    return [name, v.optional(about(kind.help.replace(/^./, (c) => c.toUpperCase()), entry))];
  });
  const servers: Schema<ListenEntries> = section(Object.fromEntries(keys));
  const shape = "must be a map from servers to addresses, as in { kiss: 8001 }";
  return either([servers], (input) => isMap(input) ? servers : v.never(shape));
}

export function loginsSchema(): Schema<Record<string, LoginEntry>> {
  const password = about("A hash from ax config password", parsed(parseHash));
  const full = section({
    password,
    sysop: v.optional(about("Whether this user may run the station", flag), false),
  });
  const short = v.pipe(password, v.transform((password) => ({ password, sysop: false })));
  const login = either<LoginEntry>([password, full], (input) => isMap(input) ? full : short);
  const shape = "must be a map from names to hashes; ax config password makes an entry";
  return mapOf(loginName, login, MAX_LOGINS, shape);
}

export const loginName: v.GenericSchema<string> = v.pipe(
  v.string(),
  v.regex(/^\w[\w.-]{0,63}$/, "a login's name has only letters, digits, dots and dashes"),
);

function listenerSchema(kind: ServerDescriptor, folder: string): Schema<ListenerSettings> {
  const { onLines, hasLogin, offersApp, settings } = kind;
  const address = about(
    onLines ? "[host:]port, pty:/path or a serial device" : "[host:]port",
    parsed((text) => placeFor(kind, text, folder)),
  );
  const login = about("Who must give a password", loginChoice);
  const ports = about("The ports to offer, in the order of their numbers", portNames);
  const full = section({
    address,
    ...ACCESS_SETTINGS,
    ...!offersApp && { ports: v.optional(ports) },
    ...hasLogin && { login: v.optional(login, "remote") },
    ...onLines && { baud: PORT_SETTINGS.baud },
    ...settings,
  }) as Schema<ListenerSettings>;
  const short = v.pipe(text, v.transform(splitQuery), full);
  return either([address, full], (input) => isMap(input) ? full : short);
}

/** Reads `address?key=value&key=value`. The values of a repeated key add up to a list. */
function splitQuery(written: string): unknown {
  const [address, ...rest] = written.split("?");
  const query = new URLSearchParams(rest.join("?"));
  const keys = [...query.keys()].map((key) => [key, query.getAll(key).join()]);
  return { ...Object.fromEntries(keys), address };
}

function placeFor({ onLines }: ServerDescriptor, text: string, folder: string): Place {
  const place = parsePlace(text);
  if (place.type === "tcp") return place;
  if (!onLines) throw new UsageError("this server runs only on TCP; give a port such as 8000");
  const isPath = place.type === "pty" || place.path.startsWith(".");
  return isPath ? { ...place, path: resolvePath(folder, place.path) } : place;
}
