import { UsageError } from "../core/errors.ts";
import { printable } from "../core/printable.ts";

/** The parts of a port's URL. */
export interface PortUrl {
  /** The URL without its query, by which messages name the interface. */
  readonly address: string;
  /** `serial` for a bare device name. */
  readonly scheme: string;
  /** What follows the scheme: a path, or `host:port`. */
  readonly target: string;
  readonly query: Readonly<Record<string, string>>;
}

export function parsePortUrl(url: string): PortUrl {
  const [address, ...rest] = url.trim().split("?");
  const query = Object.fromEntries(
    rest.join("?").split("&").filter(Boolean).map((pair) => {
      const [key, ...value] = pair.split("=");
      return [key, unescapeQuery(value.join("="))];
    }),
  );
  if (/^(\.{0,2}\/|COM\d+$|\\\\)/i.test(address)) {
    return { address, scheme: "serial", target: address, query };
  }
  const parts = /^([a-z][a-z\d+-]+):(?:\/\/|(?!\d+$))(.*)$/is.exec(address);
  if (parts) return { address, scheme: parts[1].toLowerCase(), target: parts[2], query };
  const cure = /^[^/]+:\d+$/.test(address)
    ? `for KISS over TCP, write tcp://${printable(address)}`
    : "write a device such as /dev/ttyUSB0, or a URL such as tcp://localhost:8001";
  throw new UsageError(`"${printable(address)}" is not a port: ${cure}`);
}

/** Bytes past ASCII become `<0xNN>`, since the strings for a TNC need not be UTF-8. */
function unescapeQuery(text: string): string {
  return text.replaceAll("+", " ").replace(/%([\da-f]{2})/gi, (_, hex: string) => {
    const byte = parseInt(hex, 16);
    return byte < 0x80 ? String.fromCharCode(byte) : `<0x${hex}>`;
  });
}

/** Reads `host:port`, where the host may be an IPv6 address in brackets. */
export function parseHostPort(
  { address, target }: PortUrl,
  defaultPort: number,
): { hostname: string; port: number } {
  const parts = /^(?:\[([\da-f:.]+(?:%\w+)?)\]|([\w.-]+))(?::(\d+))?\/?$/i.exec(target);
  const port = Number(parts?.[3] ?? defaultPort);
  if (parts && port >= 1 && port <= 0xffff) return { hostname: parts[1] ?? parts[2], port };
  throw new UsageError(
    `"${
      printable(address)
    }" needs a host and a port from 1 to 65535, as in localhost:${defaultPort}`,
  );
}

/** What tells one interface from another: its address, and the local one where it has that too. */
export function interfaceName({ address }: PortUrl, local: string | undefined): string {
  return local === undefined ? address : `${address}?local=${local}`;
}
