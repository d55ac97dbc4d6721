import { RecentMap } from "../../base/recent_map.ts";
import type { Address } from "../../ax25/frame/address.ts";
import type { Ip } from "./address.ts";
import type { Neighbour, RadioRoute } from "./routes.ts";

const MAX_KNOWN = 256;
const LIFETIME = 30 * 60_000;
/** How many addresses are asked for at once, and how many datagrams wait for each. */
const [MAX_QUESTIONS, MAX_WAITING] = [8, 16];
const TRIES = 3;
/** How long an address that gave no answer is not asked for again. */
const HOLD_DOWN = 30_000;

/** Takes the neighbour that has an address, or nothing if none has answered. */
type Resolved = (neighbour: Neighbour | undefined, now: number) => void;

/** Sends a request, and gives the time that its answer may take. */
export type Ask = (ip: Ip, route: RadioRoute) => number;

interface Question {
  readonly ip: Ip;
  readonly route: RadioRoute;
  readonly waiting: Resolved[];
  tries: number;
  deadline: number;
}

interface Known {
  readonly ip: Ip;
  readonly neighbour: Neighbour | undefined;
  readonly until: number;
}

/** The ARP cache, and the questions that are open. */
export class Resolver {
  readonly #ask: Ask;
  readonly #known = new RecentMap<string, Known>(MAX_KNOWN);
  readonly #questions = new Map<string, Question>();

  constructor(ask: Ask) {
    this.#ask = ask;
  }

  get deadline(): number {
    let first = Infinity;
    for (const { deadline } of this.#questions.values()) first = Math.min(first, deadline);
    return first;
  }

  /** Calls `resolved` now or later, or never if too much is waiting. */
  resolve(ip: Ip, route: RadioRoute, now: number, resolved: Resolved): void {
    const key = keyOf(route.port, ip);
    const known = this.#known.get(key);
    if (known && now < known.until) return resolved(known.neighbour, now);
    const waiting = this.#questions.get(key)?.waiting;
    if (waiting) {
      if (waiting.push(resolved) > MAX_WAITING) waiting.shift();
    } else if (this.#questions.size < MAX_QUESTIONS) {
      const deadline = now + this.#ask(ip, route);
      this.#questions.set(key, { ip, route, waiting: [resolved], tries: 1, deadline });
    }
  }

  /** Whether an address is in the cache, or is being asked for. */
  follows(port: string, ip: Ip): boolean {
    return this.#known.has(keyOf(port, ip)) || this.#questions.has(keyOf(port, ip));
  }

  learn(ip: Ip, neighbour: Neighbour, now: number): void {
    this.#settle(keyOf(neighbour.port, ip), { ip, neighbour, until: now + LIFETIME }, now);
  }

  /** The addresses that a station is known to have. */
  addressesOf(port: string, call: Address): Ip[] {
    return [...this.#known.values()]
      .filter(({ neighbour }) => neighbour?.port === port && neighbour.call.equals(call))
      .map(({ ip }) => ip);
  }

  forget({ port, call }: Neighbour): void {
    for (const ip of this.addressesOf(port, call)) this.#known.delete(keyOf(port, ip));
  }

  /** Asks again, or gives up, where the deadline has come. */
  advance(now: number): void {
    for (const [key, question] of this.#questions) {
      const { ip, route, deadline } = question;
      if (now < deadline) continue;
      if (question.tries++ < TRIES) question.deadline = now + this.#ask(ip, route);
      else this.#settle(key, { ip, neighbour: undefined, until: now + HOLD_DOWN }, now);
    }
  }

  #settle(key: string, known: Known, now: number): void {
    const waiting = this.#questions.get(key)?.waiting ?? [];
    this.#questions.delete(key);
    this.#known.set(key, known);
    for (const resolved of waiting) resolved(known.neighbour, now);
  }
}

function keyOf(port: string, ip: Ip): string {
  return `${ip} ${port}`;
}
