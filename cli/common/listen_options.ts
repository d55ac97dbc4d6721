import { SERVERS } from "../../lib/servers/table.ts";
import type { Flag } from "../command_line/command.ts";

/** One flag for each server. Each may be repeated. */
export const LISTEN_FLAGS: Readonly<Record<string, Flag>> = Object.fromEntries(
  Object.entries(SERVERS).map((
    [name, { help }],
  ) => [name, { value: "<address>", help, repeats: true }]),
);

/** What those flags say, in the form of the station file's `listen`. */
export function listenFlags(flags: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(flags).filter(([key]) => Object.hasOwn(SERVERS, key)));
}
