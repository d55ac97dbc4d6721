// The one parser of "PORT CALL via PATH", for the node, the host modes, the console and ax connect.
import { UsageError } from "../base/errors.ts";
import { wordsOf } from "../base/schema.ts";
import { Address } from "../ax25/frame/address.ts";
import { type Hop, parsePath } from "../ax25/frame/path.ts";

const VIA = /^v(ia)?$/i;

/** Where a call or a UI frame is to go. */
export interface Target {
  /** A port's name or number. */
  readonly port?: string;
  /** An address, or the name of a node or an app. */
  readonly name: string;
  readonly via: readonly Hop[];
}

/** The words of a path. They are unchecked, so that each user interface can word its own errors. */
export interface PathWords {
  /** Whether V or VIA came first. */
  readonly hasVia: boolean;
  readonly digis: readonly string[];
}

/** The words of a target. The name is empty if there were none. */
export interface TargetWords extends PathWords {
  readonly port?: string;
  readonly name: string;
}

/** Splits `[VIA] DIGI...`. */
export function splitPath(words: readonly string[]): PathWords {
  const hasVia = VIA.test(words[0] ?? "");
  return { hasVia, digis: words.slice(hasVia ? 1 : 0) };
}

/**
 * Splits `[PORT] NAME [VIA] DIGI...`. `isPort` tells a port and a name from a name and a
 * digipeater. Without it, the first word is a port unless VIA follows.
 */
export function splitTarget(
  words: readonly string[],
  isPort: (word: string) => boolean = () => !VIA.test(words[1]),
): TargetWords {
  const port = words.length > 1 && isPort(words[0]) ? words[0] : undefined;
  const [name = "", ...path] = words.slice(port === undefined ? 0 : 1);
  return { port, name, ...splitPath(path) };
}

/** Reads and checks a target as TNCs take it, where the port is a number or ends in a colon. */
export function parseTarget(text: string): Target {
  const [, named, rest] = /^(?:([\w.-]+):)?(.*)$/s.exec(text.trim()) ?? [];
  const isPort = (word: string): boolean => !named && /^\d{1,3}$/.test(word);
  const { port = named, name, digis } = splitTarget(wordsOf(rest), isPort);
  // The alias of a hidden NET/ROM node starts with #, and is no legal address.
  if (!/^#[!-~]{1,5}$/.test(name)) Address.parse(name);
  const via = parsePath(digis);
  if (via.some((hop) => hop.repeated)) throw new UsageError("a path takes no stars here");
  return { port, name: name.toUpperCase(), via };
}

/** As in `N0BBS via N0DIG,N0HOP`, with a TNC's own word and separator. */
export function formatTarget({ name, via }: Target, word: string, separator: string): string {
  const path = via.map(({ address }) => address).join(separator);
  return path === "" ? name : `${name} ${word} ${path}`;
}
