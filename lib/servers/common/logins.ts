import type { Clock } from "../../base/clock.ts";
import { AxError } from "../../base/errors.ts";
import { RecentMap } from "../../base/recent_map.ts";
import { SerialQueue } from "../../base/serial_queue.ts";
import { sleep } from "../../base/wait.ts";
import type { Client, ClientOrigin } from "../../net/listening/client.ts";

/** Who must give a password. */
export type LoginRule = "remote" | "always" | "never";

export function mustLogIn(rule: LoginRule | undefined, { isLocal }: ClientOrigin): boolean {
  return rule === "always" || rule === "remote" && !isLocal;
}

/** One entry of the station file's `logins`. */
export interface LoginEntry {
  /** The password's hash. */
  readonly password: string;
  /** Whether its user is trusted to run the station. */
  readonly sysop: boolean;
}

/** Who a client has proved to be. */
export interface Login {
  /** As the station file spells it. */
  readonly name: string;
  readonly sysop: boolean;
}

/** The wait after a failure doubles from the first of these to the second. */
const [FIRST_DELAY, LONGEST_DELAY] = [1000, 30_000];
const FORGIVEN_AFTER = 15 * 60_000;
const REMEMBERED_HOSTS = 1024;
/** The most logins that may be under way, from one address and in all. */
const [MAX_PENDING_EACH, MAX_PENDING] = [8, 64];

/** A station's logins. All its listeners share them, and so share the count of failures. */
export class Logins {
  /** Replaced at a reload. Names match in any case. */
  entries: Readonly<Record<string, LoginEntry>>;

  readonly #clock: Clock;
  readonly #failures = new RecentMap<string, { delay: number; until: number }>(REMEMBERED_HOSTS);
  readonly #pending = new Set<{ host: string; done: Promise<unknown> }>();
  /** One hash is worked out at a time, which bounds the memory and leaves the other cores free. */
  readonly #hashing = new SerialQueue();

  constructor(clock: Clock, entries: Readonly<Record<string, LoginEntry>> = {}) {
    this.#clock = clock;
    this.entries = entries;
  }

  /** Whether there is such a login. */
  has(name: string): boolean {
    return this.#spelling(name) !== undefined;
  }

  /**
   * Gives the login, or undefined after a delay if the name or the password is wrong. The attempts
   * of one address take turns, and hanging up does not escape the delay. It throws if the client
   * leaves, or if too many logins are under way.
   */
  async check(
    name: string,
    password: string,
    { origin, signal }: Pick<Client, "origin" | "signal">,
  ): Promise<Login | undefined> {
    const host = origin.host ?? origin.name;
    const earlier = [...this.#pending].filter((each) => each.host === host);
    if (earlier.length >= MAX_PENDING_EACH || this.#pending.size >= MAX_PENDING) {
      throw new AxError("too many logins are under way");
    }
    const done = Promise.allSettled(earlier.map(({ done }) => done)).then(async () => {
      await this.#serveDelay(host, signal);
      const login = await this.#verify(name, password);
      if (login) return login;
      this.#noteFailure(host);
      return void await this.#serveDelay(host, signal);
    });
    const attempt = { host, done };
    this.#pending.add(attempt);
    return await done.finally(() => this.#pending.delete(attempt));
  }

  async #verify(given: string, password: string): Promise<Login | undefined> {
    const { DECOY_HASH, matchesHash } = await import("./passwords.ts");
    const name = this.#spelling(given);
    const entry = name === undefined ? undefined : this.entries[name];
    // An unknown name costs as much as a known one, so that the time gives no name away.
    const matches = this.#hashing.run(() => matchesHash(password, entry?.password ?? DECOY_HASH));
    return await matches && name && entry ? { name, sysop: entry.sysop } : undefined;
  }

  #spelling(name: string): string | undefined {
    return Object.keys(this.entries).find((each) => each.toUpperCase() === name.toUpperCase());
  }

  /** A success clears nothing, or one good login would buy fast guesses at the others. */
  #noteFailure(host: string): void {
    const now = this.#clock.now();
    const last = this.#failures.get(host);
    const isRepeat = last !== undefined && now < last.until + FORGIVEN_AFTER;
    const delay = isRepeat ? Math.min(2 * last.delay, LONGEST_DELAY) : FIRST_DELAY;
    this.#failures.set(host, { delay, until: now + delay });
  }

  async #serveDelay(host: string, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const left = (this.#failures.get(host)?.until ?? -Infinity) - this.#clock.now();
    if (left > 0) await sleep(this.#clock, left, signal);
  }
}
