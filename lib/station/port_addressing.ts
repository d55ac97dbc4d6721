import { Address } from "../ax25/frame/address.ts";
import { callMatcher } from "../ax25/frame/call_pattern.ts";
import type { PortSettings } from "../ports/settings.ts";

/** A port's rules on addresses, ready for use. */
export interface Addressing {
  readonly call: Address | undefined;
  readonly aliases: readonly Address[];
  readonly excludes: (address: Address) => boolean;
  readonly permits: (address: Address) => boolean;
}

export function addressing({ call, aliases, exclude, permit }: PortSettings): Addressing {
  return {
    call: call === undefined ? undefined : Address.parse(call),
    aliases: aliases.map((alias) => Address.parse(alias)),
    excludes: callMatcher(exclude),
    permits: callMatcher(permit ?? ["*"]),
  };
}
