import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";

/** An address, or its spelling such as `N0CALL-1`. */
export type AddressLike = Address | string;

const LEGAL_CALL = /^[A-Z0-9]{1,6}$/;
/** What would harm a terminal, or be read as punctuation in a monitor line. */
const UNSHOWABLE = /[^ -~]|[>,:*]/g;

/**
 * A callsign and its SSID.
 *
 * ```ts
 * import { Address } from "@ax25/ax";
 *
 * `${Address.parse("n0call-7").withSsid(1)}`; // N0CALL-1
 * ```
 */
export class Address {
  /** The callsign without its SSID. It holds printable ASCII alone, whatever was on the air. */
  readonly call: string;
  /** From 0 to 15. */
  readonly ssid: number;
  /** False for a name that was heard or read but may not be sent, such as `qAR` or a blank. */
  readonly legal: boolean;
  readonly #text: string;

  private constructor(call: string, ssid: number) {
    this.legal = LEGAL_CALL.test(call);
    this.call = this.legal ? call : call.replace(UNSHOWABLE, "?");
    this.ssid = ssid;
    this.#text = ssid === 0 ? this.call : `${this.call}-${ssid}`;
  }

  /**
   * Reads an address in either letter case, and throws a `UsageError` that says why if AX.25 does
   * not allow it.
   */
  static parse(address: AddressLike): Address {
    if (address instanceof Address && address.legal) return address;
    const text = String(address);
    const [call, ssid = "0", ...more] = text.trim().split("-");
    const problem = address instanceof Address && /[a-z]|^ /.test(call)
      ? "it has lower-case letters or spaces"
      : problemWith(call, [ssid, ...more].join("-"));
    if (problem) throw new UsageError(`"${printable(text)}" is not an AX.25 address: ${problem}`);
    return new Address(call.toUpperCase(), Number(ssid));
  }

  /**
   * Keeps a name as it was heard or logged, legal or not. Without `ssid`, the name may hold one.
   */
  static lenient(name: string, ssid?: number): Address {
    if (ssid !== undefined) return new Address(name, ssid);
    const parts = /^(.*)-(\d|1[0-5])$/.exec(name);
    return parts ? new Address(parts[1], Number(parts[2])) : new Address(name, 0);
  }

  /** The same callsign with another SSID. */
  withSsid(ssid: number): Address {
    return Address.parse(`${this.call}-${ssid}`);
  }

  /** Whether both callsign and SSID are the same. */
  equals(other: Address): boolean {
    return this.call === other.call && this.ssid === other.ssid;
  }

  /** As in `N0CALL-1`, or `N0CALL` for SSID 0. */
  toString(): string {
    return this.#text;
  }

  /** The same as {@link toString}. */
  toJSON(): string {
    return this.#text;
  }
}

function problemWith(call: string, ssid: string): string | undefined {
  if (call === "") return "the callsign is empty";
  const stray = /[^A-Za-z0-9]/u.exec(call);
  if (stray) return `a callsign has only letters and digits, not "${printable(stray[0])}"`;
  if (call.length > 6) return `a callsign has at most 6 characters, not ${call.length}`;
  if (!/^\d{1,2}$/.test(ssid) || Number(ssid) > 15) return "the SSID must be from 0 to 15";
  return undefined;
}
