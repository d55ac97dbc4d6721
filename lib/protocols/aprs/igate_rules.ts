import { concat, toBytes } from "../../base/bytes.ts";
import type { Address } from "../../ax25/frame/address.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import type { Hop } from "../../ax25/frame/path.ts";
import { encodeIsLine, mayBeAprs } from "./aprs_is.ts";
import { unwrapThirdParty } from "./third_party.ts";

const QUERY = 0x3f;
const THIRD_PARTY = 0x7d;
const INTERNET: readonly string[] = ["TCPIP", "TCPXX"];
const NOT_FOR_INTERNET: readonly string[] = [...INTERNET, "NOGATE", "RFONLY"];
const NOT_FOR_RADIO: readonly string[] = ["TCPXX", "NOGATE", "RFONLY", "qAX", "qAZ"];
const Q_CONSTRUCT = /^qA[A-Za-z]$/;
const GENERIC = /^[A-Z]+([1-7])$/;
const MAX_NESTING = 4;

/** The line that an iGate sends for a frame from the radio, if the rules let it through. */
export function lineForInternet(
  heard: Frame,
  construct: "qAR" | "qAO",
  gate: string,
): Uint8Array | undefined {
  if (!mayBeAprs(heard) || !hasLegalNames(heard)) return undefined;
  let frame: Frame | undefined = heard;
  for (let depth = 0; frame && depth <= MAX_NESTING; depth++) {
    const isOdd = frame.via.some(({ address: { call } }) => call === "" || Q_CONSTRUCT.test(call));
    if (isOdd || hasEntry(frame, NOT_FOR_INTERNET) || frame.info[0] === QUERY) return undefined;
    if (frame.info[0] !== THIRD_PARTY) return encodeIsLine(frame, [construct, gate]);
    frame = unwrapThirdParty(frame);
  }
  return undefined;
}

/** Whether a packet's sender is connected to APRS-IS itself, and was not gated from a radio. */
export function isFromInternet(packet: Frame): boolean {
  return hasEntry(packet, INTERNET);
}

export function mayGoOnRadio(packet: Frame): boolean {
  return !hasEntry(packet, NOT_FOR_RADIO);
}

/** The info field that carries a packet from APRS-IS, marked so that no iGate takes it back. */
export function wrapForRadio({ src, dest, info }: Frame, gate: Address): Uint8Array {
  return concat([toBytes(`}${src}>${dest},TCPIP,${gate}*:`), info]);
}

/** How many digipeaters a frame has passed, as far as its path shows. */
export function hopsMade({ via }: Frame): number {
  let named = 0;
  let counted = 0;
  for (const { address, repeated } of via) {
    const asked = Number(GENERIC.exec(address.call)?.[1]);
    if (asked) counted += Math.max(asked - address.ssid, Number(repeated));
    else if (repeated) named++;
  }
  // A digipeater that inserts its call and lowers WIDEn-N is in both counts.
  return Math.max(named, counted);
}

/** How many digipeaters a fresh path leads through. */
export function hopsAsked(via: readonly Hop[]): number {
  return via.reduce((sum, { address }) => sum + (GENERIC.test(address.call) ? address.ssid : 1), 0);
}

export function hasLegalNames({ src, dest, via }: Frame): boolean {
  return src.legal && dest.legal && via.every(({ address }) => address.legal);
}

function hasEntry({ via }: Frame, names: readonly string[]): boolean {
  return via.some(({ address }) => names.includes(address.call));
}
