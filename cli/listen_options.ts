import { Option } from "@commander-js/extra-typings";
import { SERVERS } from "../lib/servers/table.ts";

/** One flag for each server. Each may be repeated. */
export function listenOptions(): Option[] {
  return Object.entries(SERVERS).map(([name, { description }]) =>
    new Option(`--${name} <address>`, description)
      .argParser((address: string, before: string[] = []) => [...before, address]) as Option
  );
}

/** What those flags say, in the form of the station file's `listen`. */
export function listenFlags(flags: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(flags).filter(([key]) => Object.hasOwn(SERVERS, key)));
}
