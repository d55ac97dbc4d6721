import { UsageError } from "../../core/errors.ts";
import { printable } from "../../core/printable.ts";
import { parseCallPattern } from "../../frame/call_pattern.ts";

/** A host and a port, either of which may be left out. */
export interface Place {
  readonly hostname?: string;
  readonly port?: number;
}

/** One line of a table of partners. */
export interface PartnerLine extends Place {
  readonly hostname: string;
  readonly call?: string;
  readonly broadcast: boolean;
}

const PLACE = /^(?:\[([\da-f:.]+(?:%[\w.-]+)?)\]|((?!\d+$)[\w.-]+))?(?:(?:^|:)(\d{1,5}))?$/i;

/** Reads `host:port`, `host` or `port`, where an IPv6 host stands in brackets. */
export function parsePlace(text: string): Place {
  const parts = PLACE.exec(text.trim());
  const port = parts?.[3] === undefined ? undefined : Number(parts[3]);
  if (parts?.[0] && (port ?? 0) <= 0xffff) return { hostname: parts[1] ?? parts[2], port };
  throw new UsageError(`"${printable(text)}" is not a port, a host, or host:port`);
}

/** Reads `[CALL@]host[:port][/broadcast]`. */
export function parsePartner(text: string): PartnerLine {
  const [, call, place = "", flag] = /^(?:([^@]+)@)?([^@/]+)(\/broadcast)?\/?$/i.exec(text) ?? [];
  const { hostname, port } = PLACE.test(place) && place !== "" ? parsePlace(place) : {} as Place;
  if (hostname === undefined || port === 0) {
    const examples = "host:10093, N0CALL-1@host:10093 or N0CALL-1@host:10093/broadcast";
    throw new UsageError(`"${printable(text)}" is not a partner such as ${examples}`);
  }
  return { hostname, port, call: call && parseCallPattern(call), broadcast: !call || !!flag };
}
