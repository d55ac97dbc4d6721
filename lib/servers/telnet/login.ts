import type { ConnectionEnds } from "../../ax25/connection/connection.ts";
import { Address } from "../../ax25/frame/address.ts";
import { AxError } from "../../base/errors.ts";
import type { Client, ClientOrigin } from "../../net/listening/client.ts";
import { inRanges } from "../../net/listening/range_matcher.ts";
import { type Logins, mustLogIn } from "../common/logins.ts";
import type { TelnetSettings } from "./descriptor.ts";
import type { Terminal } from "./terminal.ts";

const MAX_TRIES = 3;

/** What one client must give to log in. */
interface LoginRules extends Pick<TelnetSettings, "callsign" | "guests"> {
  readonly password: boolean;
}

/** The `access` rule with the narrowest range that contains a client overrides the listener's. */
export function loginRulesBy(settings: TelnetSettings): (origin: ClientOrigin) => LoginRules {
  const ranges = settings.access
    .flatMap((rule) =>
      rule.from.map((range) => ({ rule, contains: inRanges([range]), bits: +range.split("/")[1] }))
    )
    .sort((a, b) => b.bits - a.bits);
  return (origin) => {
    const { login = settings.login, callsign = settings.callsign, guests = settings.guests } =
      ranges.find(({ contains }) => contains(origin.host ?? ""))?.rule ?? {};
    return { callsign, guests, password: mustLogIn(login, origin) && guests !== "only" };
  };
}

/** A prefix, a digit, and a suffix that ends in a letter. */
const CALLSIGN =
  /^(?=[A-Z\d]{3,6}(-|$))([A-Z]{1,2}|\d[A-Z]{1,2}|[A-Z]\d)\d[A-Z\d]*[A-Z](-(\d|1[0-5]))?$/;
const NAME = /^\w[\w.-]{1,63}$/;

export type Visitor = Pick<ConnectionEnds, "remote" | "sysop" | "guest">;

/** Runs the login dialogue. Returns undefined if the client leaves, and throws if it is refused. */
export async function logIn(
  terminal: Terminal,
  client: Client,
  { callsign, guests, password: needsPassword }: LoginRules,
  logins: Logins,
): Promise<Visitor | undefined> {
  let problem = "";
  for (let tries = 0; tries < MAX_TRIES;) {
    // Winlink programs put a dot in front to say that they can answer a challenge.
    const name = (await terminal.ask("Callsign"))?.trim().toUpperCase().replace(/^\./, "");
    if (name === undefined) return undefined;
    if (name === "") continue;
    tries++;
    if (!(callsign ? CALLSIGN : NAME).test(name)) {
      terminal.say(`That is not a ${callsign ? "callsign" : "name"}.\r`);
      problem = "it gave no callsign";
      continue;
    }
    const remote = Address.lenient(name);
    if (needsPassword && guests === "allowed") terminal.hint("Guests give the password guest.");
    const password = needsPassword || terminal.isRaw
      ? await terminal.ask("Password", { hidden: true })
      : "";
    if (password === undefined) return undefined;
    if (!needsPassword) return { remote, sysop: false, guest: guests === "only" };
    if (guests === "allowed" && /^guest$/i.test(password)) {
      return { remote, sysop: false, guest: true };
    }
    const login = await logins.check(logins.has(name) ? name : remote.call, password, client);
    if (login) return { remote, sysop: login.sysop };
    terminal.say("Wrong callsign or password.\r");
    problem = "its callsign or password is wrong";
    if (terminal.isRaw) break;
  }
  throw new AxError(problem);
}
