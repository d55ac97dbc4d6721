import { RecentMap } from "../../base/recent_map.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { ADDRESS_LENGTH, END_BIT, HIGH_BIT, readAddress } from "../../ax25/frame/address_field.ts";
import { callMatcher } from "../../ax25/frame/call_pattern.ts";
import { POLL_FINAL, U_CODES } from "../../ax25/frame/control.ts";
import type { Partner } from "./hub.ts";
import type { PartnerEntry } from "./partner_table.ts";

const MAX_LEARNT = 4096;

/** The stations that a frame passes between on this leg of its path. */
interface Leg {
  readonly from: Address | undefined;
  readonly to: Address | undefined;
  readonly isUI: boolean;
}

export function legOf(frame: Uint8Array): Leg {
  let [from, to, end] = [ADDRESS_LENGTH, 0, 2 * ADDRESS_LENGTH];
  for (; end + ADDRESS_LENGTH <= frame.length && !(frame[end - 1] & END_BIT);) {
    if (frame[end + ADDRESS_LENGTH - 1] & HIGH_BIT) [from, to] = [end, 0];
    else to ||= end;
    end += ADDRESS_LENGTH;
  }
  if (end >= frame.length) return { from: undefined, to: undefined, isUI: false };
  const isUI = (frame[end] & ~POLL_FINAL) === U_CODES.UI;
  return { from: readAddress(frame, from), to: readAddress(frame, to), isUI };
}

/** Knows which partner each callsign is at: from the table, or else from what was heard. */
export class PartnerRoutes {
  readonly #claims: readonly (readonly [(address: Address) => boolean, PartnerEntry])[];
  readonly #learnt = new RecentMap<string, Partner>(MAX_LEARNT);

  constructor(table: readonly PartnerEntry[]) {
    const generality = (call: string): number => /[*?]/.test(call) ? 2 : call.includes("-") ? 0 : 1;
    this.#claims = table
      .flatMap((entry) => entry.calls.map((call) => ({ call, entry })))
      .sort((a, b) => generality(a.call) - generality(b.call))
      .map(({ call, entry }) => [callMatcher([call]), entry]);
  }

  learn(address: Address | undefined, partner: Partner): void {
    if (address && this.#learnt.get(`${address}`) !== partner) {
      this.#learnt.set(`${address}`, partner);
    }
  }

  forget(partner: Partner): void {
    for (const [call, each] of this.#learnt) if (each === partner) this.#learnt.delete(call);
  }

  /** Which of the partners that are there get a frame. */
  choose({ to, isUI }: Leg, present: readonly Partner[]): readonly Partner[] {
    // A name such as NODES or ID stays a broadcast, whoever has sent from it or claims `*`.
    const isBroadcast = isUI && !/\d/.test(to?.call ?? "");
    if (to && !isBroadcast) {
      const claimant = this.#claims.find(([fits]) => fits(to))?.[1];
      if (claimant) return present.filter(({ entry }) => entry === claimant);
      const learnt = this.#learnt.get(`${to}`);
      if (learnt) return [learnt];
    }
    return present.filter(({ entry }) => !entry || (isUI ? entry.broadcast : entry.isOpen));
  }
}
