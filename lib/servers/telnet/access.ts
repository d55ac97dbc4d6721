import type { ClientOrigin } from "../../net/listening/client.ts";
import { inRanges } from "../../net/listening/range_matcher.ts";
import { mustLogIn } from "../common/logins.ts";
import type { TelnetSettings } from "../common/settings.ts";

/** What one client has to show. */
export interface Terms extends Pick<TelnetSettings, "callsign" | "guests"> {
  readonly password: boolean;
}

/** The rule with the narrowest range that holds a client overrules the listener's own settings. */
export function termsBy(settings: TelnetSettings): (origin: ClientOrigin) => Terms {
  const ranges = settings.access
    .flatMap((rule) =>
      rule.from.map((range) => ({ rule, holds: inRanges([range]), bits: +range.split("/")[1] }))
    )
    .sort((a, b) => b.bits - a.bits);
  return (origin) => {
    const { login = settings.login, callsign = settings.callsign, guests = settings.guests } =
      ranges.find(({ holds }) => holds(origin.host ?? ""))?.rule ?? {};
    return { callsign, guests, password: mustLogIn(login, origin) && guests !== "only" };
  };
}
