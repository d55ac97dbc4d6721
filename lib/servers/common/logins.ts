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

/** The delay after a failed login doubles with each failure, up to the maximum. */
const FIRST_DELAY_MS = 1000;
const MAX_DELAY_MS = 30_000;
const FAILURE_EXPIRY_MS = 15 * 60_000;
const MAX_HOSTS = 1024;
const MAX_PENDING_PER_HOST = 8;
const MAX_PENDING = 64;

/** A station's logins. All its listeners share them, and so share the count of failures. */
export class Logins {
  /** Replaced at a reload. Names match in any case. */
  entries: Readonly<Record<string, LoginEntry>>;

  readonly #clock: Clock;
  readonly #failures = new RecentMap<string, { delay: number; until: number }>(MAX_HOSTS);
  readonly #pending = new Set<{ host: string; done: Promise<unknown> }>();
  /** Hashes run one at a time, which bounds memory and CPU use. */
  readonly #hashing = new SerialQueue();

  constructor(clock: Clock, entries: Readonly<Record<string, LoginEntry>> = {}) {
    this.#clock = clock;
    this.entries = entries;
  }

  /** Whether there is such a login. */
  has(name: string): boolean {
    return this.#findName(name) !== undefined;
  }

  /**
   * Returns the login, or undefined after a delay if the name or password is wrong. Attempts from
   * one address run one at a time, and reconnecting does not skip the delay. Throws if the client
   * leaves, or if too many logins are in progress.
   */
  async check(
    name: string,
    password: string,
    { origin, signal }: Pick<Client, "origin" | "signal">,
  ): Promise<Login | undefined> {
    const host = origin.host ?? origin.name;
    const earlier = [...this.#pending].filter((each) => each.host === host);
    if (earlier.length >= MAX_PENDING_PER_HOST || this.#pending.size >= MAX_PENDING) {
      throw new AxError("too many logins are under way");
    }
    const done = Promise.allSettled(earlier.map(({ done }) => done)).then(async () => {
      await this.#awaitDelay(host, signal);
      const login = await this.#verify(name, password);
      if (login) return login;
      this.#noteFailure(host);
      return void await this.#awaitDelay(host, signal);
    });
    const attempt = { host, done };
    this.#pending.add(attempt);
    return await done.finally(() => this.#pending.delete(attempt));
  }

  async #verify(given: string, password: string): Promise<Login | undefined> {
    const { DECOY_HASH, matchesHash } = await import("./passwords.ts");
    const name = this.#findName(given);
    const entry = name === undefined ? undefined : this.entries[name];
    // An unknown name is hashed too, so that timing does not reveal which names exist.
    const matches = this.#hashing.run(() => matchesHash(password, entry?.password ?? DECOY_HASH));
    return await matches && name && entry ? { name, sysop: entry.sysop } : undefined;
  }

  #findName(name: string): string | undefined {
    return Object.keys(this.entries).find((each) => each.toUpperCase() === name.toUpperCase());
  }

  /** A success does not reset the delay, or one valid login would allow fast guessing of others. */
  #noteFailure(host: string): void {
    const now = this.#clock.now();
    const last = this.#failures.get(host);
    const isRepeat = last !== undefined && now < last.until + FAILURE_EXPIRY_MS;
    const delay = isRepeat ? Math.min(2 * last.delay, MAX_DELAY_MS) : FIRST_DELAY_MS;
    this.#failures.set(host, { delay, until: now + delay });
  }

  async #awaitDelay(host: string, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const left = (this.#failures.get(host)?.until ?? -Infinity) - this.#clock.now();
    if (left > 0) await sleep(this.#clock, left, signal);
  }
}
