import { UsageError } from "../../base/errors.ts";
import { wordsOf } from "../../base/schema.ts";
import { Address } from "../../ax25/frame/address.ts";
import { type Hop, parsePath } from "../../ax25/frame/path.ts";

/** Where a client wants a call or a UI frame to go. */
export interface Target {
  /** A port's name, or its number. */
  readonly port?: string;
  /** An address, or a NET/ROM alias. */
  readonly name: string;
  readonly via: readonly Hop[];
}

/** Reads `[PORT] CALL [VIA] DIGI,DIGI`. The port is a number, or has a colon after it. */
export function parseTarget(text: string): Target {
  const [, named, numbered, rest] = /^(?:([\w.-]+):|(\d{1,3})\s)?(.*)$/s.exec(text.trim()) ?? [];
  const [name = "", ...path] = wordsOf(rest);
  if (!/^#[!-~]{1,5}$/.test(name)) Address.parse(name);
  const via = parsePath(/^v(ia)?$/i.test(path[0] ?? "") ? path.slice(1) : path);
  if (via.some((hop) => hop.repeated)) throw new UsageError("a path takes no stars here");
  return { port: named ?? numbered, name: name.toUpperCase(), via };
}

/** As in `N0BBS via N0DIG,N0HOP`, with the TNC's own word and separator. */
export function formatTarget({ name, via }: Target, word: string, separator: string): string {
  const path = via.map(({ address }) => address).join(separator);
  return path === "" ? name : `${name} ${word} ${path}`;
}
