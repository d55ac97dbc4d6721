import { Address } from "../../ax25/frame/address.ts";
import { ADDRESS_LENGTH, readAddress, writeAddress } from "../../ax25/frame/address_field.ts";
import type { Ip } from "./address.ts";
import { read16, read32, write16, write32 } from "./datagram.ts";
import { RecentMap } from "../../base/recent_map.ts";
import type { Neighbour, RadioRoute } from "./routes.ts";

export const PID_ARP = 0xcd;
/** Where requests are sent. */
export const QST: Address = Address.parse("QST");

const LENGTH = 30;
const HARDWARE_AX25 = 3;
/** The protocol type should be IP's PID, but some stacks send its Ethernet type. */
const IP_TYPES = [0x00cc, 0x0800];
const SENDER_AT = 8;
const TARGET_AT = 19;

/** An ARP request or reply (RFC 826). */
interface Arp {
  readonly type: "request" | "reply";
  readonly senderCall: Address;
  readonly senderIp: Ip;
  /** Absent from a request. */
  readonly targetCall?: Address;
  readonly targetIp: Ip;
}

export function decodeArp(bytes: Uint8Array): Arp | undefined {
  if (bytes.length < LENGTH || read16(bytes, 0) !== HARDWARE_AX25) return undefined;
  if (!IP_TYPES.includes(read16(bytes, 2)) || bytes[4] !== ADDRESS_LENGTH || bytes[5] !== 4) {
    return undefined;
  }
  const operation = read16(bytes, 6);
  const senderCall = readAddress(bytes, SENDER_AT);
  if (!senderCall || operation !== 1 && operation !== 2) return undefined;
  return {
    type: operation === 1 ? "request" : "reply",
    senderCall,
    senderIp: read32(bytes, SENDER_AT + ADDRESS_LENGTH),
    targetCall: operation === 1 ? undefined : readAddress(bytes, TARGET_AT),
    targetIp: read32(bytes, TARGET_AT + ADDRESS_LENGTH),
  };
}

export function encodeArp({ type, senderCall, senderIp, targetCall, targetIp }: Arp): Uint8Array {
  const bytes = new Uint8Array(LENGTH);
  write16(bytes, 0, HARDWARE_AX25);
  write16(bytes, 2, IP_TYPES[0]);
  bytes.set([ADDRESS_LENGTH, 4], 4);
  write16(bytes, 6, type === "request" ? 1 : 2);
  writeAddress(bytes, SENDER_AT, senderCall, false);
  write32(bytes, SENDER_AT + ADDRESS_LENGTH, senderIp);
  if (targetCall) writeAddress(bytes, TARGET_AT, targetCall, false);
  write32(bytes, TARGET_AT + ADDRESS_LENGTH, targetIp);
  return bytes;
}

const MAX_CACHE_ENTRIES = 256;
const CACHE_LIFETIME_MS = 30 * 60_000;
/** How many addresses are being resolved at once. */
const MAX_REQUESTS = 8;
/** How many datagrams wait for each. */
const MAX_WAITING = 16;
const MAX_TRIES = 3;
/** How long an address that gave no answer is not asked for again. */
const HOLD_DOWN_MS = 30_000;

/** Takes the neighbour that has an address, or nothing if none has answered. */
type Resolved = (neighbour: Neighbour | undefined, now: number) => void;

/** Sends a request, and gives the time that its answer may take. */
type SendRequest = (ip: Ip, route: RadioRoute) => number;

interface PendingRequest {
  readonly ip: Ip;
  readonly route: RadioRoute;
  readonly waiting: Resolved[];
  tries: number;
  deadline: number;
}

interface CacheEntry {
  readonly ip: Ip;
  readonly neighbour: Neighbour | undefined;
  readonly until: number;
}

/** The ARP cache, and the requests that await a reply. */
export class ArpResolver {
  readonly #sendRequest: SendRequest;
  readonly #cache = new RecentMap<string, CacheEntry>(MAX_CACHE_ENTRIES);
  readonly #requests = new Map<string, PendingRequest>();

  constructor(sendRequest: SendRequest) {
    this.#sendRequest = sendRequest;
  }

  get deadline(): number {
    let first = Infinity;
    for (const { deadline } of this.#requests.values()) first = Math.min(first, deadline);
    return first;
  }

  /** Calls `resolved` now or later, or never if too much is waiting. */
  resolve(ip: Ip, route: RadioRoute, now: number, resolved: Resolved): void {
    const key = keyOf(route.port, ip);
    const entry = this.#cache.get(key);
    if (entry && now < entry.until) return resolved(entry.neighbour, now);
    const waiting = this.#requests.get(key)?.waiting;
    if (waiting) {
      if (waiting.push(resolved) > MAX_WAITING) waiting.shift();
    } else if (this.#requests.size < MAX_REQUESTS) {
      const deadline = now + this.#sendRequest(ip, route);
      this.#requests.set(key, { ip, route, waiting: [resolved], tries: 1, deadline });
    }
  }

  /** Whether an address is in the cache, or is being asked for. */
  knows(port: string, ip: Ip): boolean {
    return this.#cache.has(keyOf(port, ip)) || this.#requests.has(keyOf(port, ip));
  }

  learn(ip: Ip, neighbour: Neighbour, now: number): void {
    this.#settle(keyOf(neighbour.port, ip), { ip, neighbour, until: now + CACHE_LIFETIME_MS }, now);
  }

  /** The addresses that a station is known to have. */
  addressesOf(port: string, call: Address): Ip[] {
    return [...this.#cache.values()]
      .filter(({ neighbour }) => neighbour?.port === port && neighbour.call.equals(call))
      .map(({ ip }) => ip);
  }

  forget({ port, call }: Neighbour): void {
    for (const ip of this.addressesOf(port, call)) this.#cache.delete(keyOf(port, ip));
  }

  /** Asks again, or gives up, where the deadline has come. */
  advance(now: number): void {
    for (const [key, request] of this.#requests) {
      const { ip, route, deadline } = request;
      if (now < deadline) continue;
      if (request.tries++ < MAX_TRIES) request.deadline = now + this.#sendRequest(ip, route);
      else this.#settle(key, { ip, neighbour: undefined, until: now + HOLD_DOWN_MS }, now);
    }
  }

  #settle(key: string, entry: CacheEntry, now: number): void {
    const waiting = this.#requests.get(key)?.waiting ?? [];
    this.#requests.delete(key);
    this.#cache.set(key, entry);
    for (const resolved of waiting) resolved(entry.neighbour, now);
  }
}

function keyOf(port: string, ip: Ip): string {
  return `${ip} ${port}`;
}
