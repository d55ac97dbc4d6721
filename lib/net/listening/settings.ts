import * as v from "valibot";
import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { integer, parsed } from "../../base/schema.ts";
import { splitHostPort } from "../port_url.ts";
import { isLoopback, parseRange } from "./address_ranges.ts";

export interface ListenAddress {
  readonly hostname: string;
  /** 0 lets the system choose. */
  readonly port: number;
}

/** Who may use a listener. */
export interface Access {
  /** Address ranges. Without them, only loopback may be listened on. */
  readonly allow?: readonly string[];
  /** The most clients at once. */
  readonly clients: number;
}

/** The schema of each setting of {@link Access}, for the schemas of listeners. */
export const ACCESS_SETTINGS = {
  allow: v.optional(v.pipe(
    v.union([v.string(), v.array(v.string())], "must be a list of address ranges"),
    v.transform((ranges): (string | number)[] =>
      [ranges].flat().flatMap((each) => each.split(","))
    ),
    v.array(parsed(parseRange)),
  )),
  clients: v.optional(integer(1, 4096), 128),
} as const;

/** Reads `[host:]port`, where the host defaults to loopback and an IPv6 one stands in brackets. */
export function parseListenAddress(text: string): ListenAddress {
  const { hostname = "127.0.0.1", port } = splitHostPort(text.trim());
  if (port !== undefined) return { hostname, port };
  throw new UsageError(`"${printable(text)}" is not a port such as 8001, or host:port`);
}

export function formatAddress({ hostname, port }: ListenAddress): string {
  return hostname.includes(":") ? `[${hostname}]:${port}` : `${hostname}:${port}`;
}

/** Refuses to open a transmitter to a network without being told who may use it. */
export function checkExposure(address: ListenAddress, { allow }: Access): void {
  if (allow?.length || isLoopback(address.hostname)) return;
  throw new UsageError(
    `${formatAddress(address)} can be reached from other machines, so say which may connect, ` +
      "as in allow=192.168.1.0/24",
  );
}
