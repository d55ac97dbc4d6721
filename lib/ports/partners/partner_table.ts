import { formatAddress, type ListenAddress } from "../../net/listening/settings.ts";
import { parsePartner } from "./settings.ts";

/** A partner that the settings name. */
export interface PartnerEntry extends ListenAddress {
  /** Patterns of the callsigns that it has. */
  readonly calls: readonly string[];
  readonly broadcast: boolean;
  /** Whether it also gets the frames for callsigns whose place is not known. */
  readonly isOpen: boolean;
}

/** The partners that a URL's host and the `partners` setting give, one for each address. */
export function partnerTable(lines: readonly string[], defaultPort: number): PartnerEntry[] {
  const entries = new Map<string, PartnerEntry>();
  for (const line of lines.filter(Boolean)) {
    const { hostname, port = defaultPort, call, broadcast } = parsePartner(line);
    const address = { hostname: hostname.toLowerCase(), port };
    const before = entries.get(formatAddress(address));
    entries.set(formatAddress(address), {
      ...address,
      calls: [...before?.calls ?? [], ...call ? [call] : []],
      broadcast: broadcast || !!before?.broadcast,
      isOpen: !call || !!before?.isOpen,
    });
  }
  return [...entries.values()];
}
