import { UsageError } from "../base/errors.ts";
import { printable } from "../base/printable.ts";

/** The parts of a port's URL, as a `Scheme` is given them. */
export interface PortUrl {
  /** The URL without its query, by which messages name the interface. */
  readonly address: string;
  /** What comes before the colon, in lower case. It is `serial` for a bare device name. */
  readonly scheme: string;
  /** What follows the scheme: a path, or `host:port`. */
  readonly target: string;
}

/** A port's URL with its query, which is yet to be read as settings. */
interface WrittenUrl extends PortUrl {
  readonly query: Readonly<Record<string, string>>;
}

/** A host and a port, either of which may be left out. */
export interface HostPort {
  readonly hostname?: string;
  readonly port?: number;
}

/** At least two characters, since one letter would be a drive on Windows. */
export const SCHEME_NAME = /^[a-z][a-z\d+-]+$/;
export const DEVICE_NAME = /^(\.{0,2}\/|COM\d+$|\\\\)/i;
const HOST_PORT = /^(?:\[([\da-f:.]+(?:%[\w.-]+)?)\]|((?!\d+$)[\w.-]+))?(?:(?:^|:)(\d{1,5}))?$/i;

export function parsePortUrl(url: string): WrittenUrl {
  const [address, ...rest] = url.trim().split("?");
  const query = Object.fromEntries(
    rest.join("?").split("&").filter(Boolean).map((pair) => {
      const [key, ...value] = pair.split("=");
      return [key, unescapeQuery(value.join("="))];
    }),
  );
  if (DEVICE_NAME.test(address)) return { address, scheme: "serial", target: address, query };
  const [, scheme = "", target] = /^([^:]+):(?:\/\/|(?!\d+$))(.*)$/s.exec(address) ?? [];
  if (SCHEME_NAME.test(scheme.toLowerCase())) {
    return { address, scheme: scheme.toLowerCase(), target, query };
  }
  const cure = /^[^/]+:\d+$/.test(address)
    ? `for KISS over TCP, write tcp://${printable(address)}`
    : address === "sim"
    ? "for the simulation, write sim: with its colon"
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

/** Reads `host:port`, `host` or `port`, where an IPv6 host stands in brackets. Others give neither. */
export function splitHostPort(text: string): HostPort {
  const [, ipv6, name, digits] = HOST_PORT.exec(text) ?? [];
  const port = digits === undefined ? undefined : Number(digits);
  return (port ?? 0) <= 0xffff ? { hostname: ipv6 ?? name, port } : {};
}

/** The host and port that a URL leads to. */
export function parseHostPort(
  { address, target }: PortUrl,
  defaultPort: number,
): Required<HostPort> {
  const { hostname, port = defaultPort } = splitHostPort(target.replace(/\/$/, ""));
  if (hostname !== undefined && port > 0) return { hostname, port };
  const needs = `a host and a port from 1 to 65535, as in localhost:${defaultPort}`;
  throw new UsageError(`"${printable(address)}" needs ${needs}`);
}

/** What tells one interface from another: its address, and the local one where it has that too. */
export function interfaceName({ address }: PortUrl, local: string | undefined): string {
  return local === undefined ? address : `${address}?local=${local}`;
}

/** The name of a port that is given only as a URL: the last part of its target, as `ttyUSB0`. */
export function defaultPortName({ scheme, target }: PortUrl): string {
  return target.split("/").findLast((part) => /[^#+]/.test(part)) ?? scheme;
}

/**
 * What messages call a port. A default name that is only a number, such as the `4` of `/dev/pts/4`
 * or a second port's `4-2`, tells the reader nothing, so the address stands in for it.
 */
export function portLabel(name: string, url: PortUrl | undefined): string {
  const [, number, copy] = /^(\d+)(-\d+)?$/.exec(name) ?? [];
  if (!url || number !== defaultPortName(url)) return name;
  return printable(copy ? `${url.address} (${name})` : url.address);
}
