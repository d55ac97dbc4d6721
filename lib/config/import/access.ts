// ACCESS.SYS sets the login rules for each range of addresses. USERPASS.SYS holds the passwords.
import { UsageError } from "../../base/errors.ts";
import { parseRange } from "../../net/listening/address_ranges.ts";
import { inRanges } from "../../net/listening/range_matcher.ts";
import { hashPassword } from "../../servers/common/passwords.ts";
import { MAX_LOGINS } from "../../servers/schema.ts";
import { type Directive, Setting } from "./directive.ts";
import { type Draft, sourcesOf } from "./draft.ts";
import { addReason } from "./rules.ts";
import * as read from "./values.ts";

// The flags of ACCESS.SYS
const CALLSIGN = 1;
const PASSWORD = 2;
const GUESTS = 4;
const TRUSTED = 8;

const MAX_RANGES = 256;

type Rule = Setting<{ readonly range: string; readonly flags: number }>;

/** Who may use XRouter's servers. */
export class Access {
  readonly #rules: Rule[] = [];
  readonly #hasLogins: boolean;
  /** Whether ACCESS.SYS was read in full, so that other machines can safely be let in. */
  readonly isKnown: boolean;

  constructor(lines: readonly Directive[], hasLogins: boolean) {
    this.#hasLogins = hasLogins;
    const rules = lines.map((line, index) =>
      index < MAX_RANGES
        ? ruleOf(line)
        : void line.reasons.add(`only ${MAX_RANGES} ranges are read`)
    );
    // A line that cannot be read may be the one that keeps somebody out.
    let isKnown = rules.length > 0 && !rules.includes(undefined);
    for (const rule of rules) {
      if (!rule) continue;
      const { range, flags } = rule.value;
      const earlier = this.#rules.find(({ value }) => isSame(value.range, range));
      if (earlier) addReason(rule, "an earlier line has this range");
      else this.#rules.push(rule);
      isKnown &&= (earlier?.value.flags ?? flags) === flags;
    }
    this.isKnown = isKnown;
  }

  /** Telnet's settings, with a rule for each range. Undefined if nobody could get in. */
  telnet(): Draft | undefined {
    if (this.#rules.length === 0) return {};
    const usable = this.#rangesWhere((flags) =>
      this.#hasLogins || (flags & ~CALLSIGN & 7) !== PASSWORD
    );
    for (const rule of this.#rules.filter((each) => !usable.includes(each))) {
      addReason(
        rule,
        "it is shut out, since it or a part of it needs a password and there are none",
      );
    }
    if (usable.length === 0) return undefined;
    const access = usable.map((rule) => {
      const { range, flags } = rule.value;
      return rule.as({
        from: range,
        login: flags & PASSWORD ? "always" : "never",
        callsign: flags & CALLSIGN ? undefined : false,
        guests: flags & GUESTS ? flags & PASSWORD ? "allowed" : "only" : undefined,
      });
    });
    const allow = usable.map(({ value }) => value.range);
    return { allow, login: this.#hasLogins ? "always" : "never", access };
  }

  /**
   * The settings of a server without per-range rules: it allows the ranges that need no password.
   */
  withoutRules(hasLogin: boolean): Draft | undefined {
    if (this.#rules.length === 0) return {};
    const open = this.#rangesWhere((flags) => !(flags & (PASSWORD | GUESTS)));
    const asks = open.length === 0 && hasLogin && this.#hasLogins;
    const chosen = asks ? this.#rangesWhere((flags) => (flags & PASSWORD) !== 0) : open;
    if (chosen.length === 0) return undefined;
    const remark = chosen.length < this.#rules.length ? "other ranges are shut out" : undefined;
    return {
      allow: new Setting(chosen.map(({ value }) => value.range), sourcesOf(chosen), remark),
      login: hasLogin ? asks ? "always" : "never" : undefined,
    };
  }

  /** An allow list cannot have exceptions, so a range that contains a failing one fails too. */
  #rangesWhere(fits: (flags: number) => boolean): Rule[] {
    const unfit = this.#rules.filter(({ value }) => !fits(value.flags));
    return this.#rules.filter(({ value: { range, flags } }) =>
      fits(flags) && !unfit.some(({ value }) => contains(range, value.range))
    );
  }
}

function isSame(one: string, other: string): boolean {
  return one.split("/")[1] === other.split("/")[1] && contains(one, other);
}

function contains(outer: string, inner: string): boolean {
  const [[, outerBits], [address, innerBits]] = [outer.split("/"), inner.split("/")];
  return Number(outerBits) <= Number(innerBits) && inRanges([outer])(address);
}

function ruleOf(line: Directive): Rule | undefined {
  const [place, written = ""] = line.value.split(/[;#]/)[0].trim().split(/\s+/);
  const range = line.read(parseRange, place);
  if (!range) return undefined;
  const flags = line.read(read.between(0, 15), written)?.value ?? CALLSIGN | PASSWORD;
  if (flags & TRUSTED) addReason(range, "ax trusts a login with sysop, and never an address (8)");
  return range.as({ range: range.value, flags });
}

/** The entries of `logins`, from lines of a name and a password. */
export async function importLogins(lines: readonly Directive[]): Promise<Draft> {
  const logins = new Map<string, Setting<string>>();
  for (const line of lines) {
    line.isSecret = true;
    const entry = line.read((text) => {
      const [, name, password] = /^([a-z\d][\w.-]{0,63})\s+(\S{1,63})(\s+[;#].*)?$/i.exec(text) ??
        [];
      if (!name) throw new UsageError("it is not a name and a password");
      if (logins.has(name.toUpperCase())) throw new UsageError("an earlier line has this name");
      if (logins.size === MAX_LOGINS) throw new UsageError(`ax has at most ${MAX_LOGINS} logins`);
      return { name: name.toUpperCase(), password };
    });
    if (!entry) continue;
    line.isImplied = true;
    logins.set(entry.value.name, new Setting(await hashPassword(entry.value.password)));
  }
  return Object.fromEntries(logins);
}
