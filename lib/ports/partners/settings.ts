import * as v from "valibot";
import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { about, listOf, parsed } from "../../base/schema.ts";
import { parseCallPattern } from "../../ax25/frame/call_pattern.ts";
import { type Access, ACCESS_SETTINGS } from "../../net/listening/settings.ts";
import { type HostPort, splitHostPort } from "../../net/port_url.ts";

/**
 * The far ends of a port that has several, and who else may join them.
 *
 * @internal Public as part of `PortSettings`.
 */
export interface PartnerSettings extends Access {
  /** Our own `[host:]port` on a link of datagrams. */
  readonly local?: string;
  /** More far ends, each as `[CALL@]host[:port][/broadcast]`. */
  readonly partners: readonly string[];
}

const MAX_PARTNERS = 1024;

export const PARTNER_SETTINGS = {
  local: v.optional(about("Our own [host:]port", checkedText(parseLocal))),
  partners: v.optional(
    about(
      "More far ends, each as [CALL@]host[:port][/broadcast]",
      listOf(checkedText(parsePartner), MAX_PARTNERS),
    ),
    [],
  ),
  ...ACCESS_SETTINGS,
};

/** Text that is kept as it was written, if `parse` accepts it. */
function checkedText(parse: (text: string) => unknown): v.GenericSchema<string | number, string> {
  return parsed((text) => (parse(text), text));
}

/** One line of a table of partners. */
interface PartnerLine extends HostPort {
  readonly hostname: string;
  readonly call?: string;
  readonly broadcast: boolean;
}

/** Reads our own end of a link: `host:port`, `host` or `port`. */
export function parseLocal(text: string): HostPort {
  const local = splitHostPort(text.trim());
  if ((local.hostname ?? local.port) !== undefined) return local;
  throw new UsageError(`"${printable(text)}" is not a port, a host, or host:port`);
}

/** Reads `[CALL@]host[:port][/broadcast]`. */
export function parsePartner(text: string): PartnerLine {
  const [, call, place = "", flag] = /^(?:([^@]+)@)?([^@/]+)(\/broadcast)?\/?$/i.exec(text) ?? [];
  const { hostname, port } = splitHostPort(place);
  if (hostname === undefined || port === 0) {
    const examples = "host:10093, N0CALL-1@host:10093 or N0CALL-1@host:10093/broadcast";
    throw new UsageError(`"${printable(text)}" is not a partner such as ${examples}`);
  }
  return { hostname, port, call: call && parseCallPattern(call), broadcast: !call || !!flag };
}
