import { isIP, SocketAddress } from "node:net";
import type { Clock, Timer } from "../../base/clock.ts";
import { AxError } from "../../base/errors.ts";

/** How long the addresses of a name are kept. */
const REFRESH_MS = 300_000;
/** How soon a failed look-up is repeated. */
const RETRY_MS = 30_000;

/** Gives the addresses of a host name, the one to send to coming first. */
export type LookUp = (hostname: string) => Promise<string[]>;

/** IPv4 comes first, since most nodes listen on nothing else. */
export async function lookUpHost(hostname: string): Promise<string[]> {
  const { lookup } = await import("node:dns/promises");
  const found = await lookup(hostname, { all: true });
  return found.sort((a, b) => a.family - b.family).map(({ address }) => address);
}

/** An IPv6 address as a socket spells it. */
function canonical(literal: string): string {
  const [address, ...zone] = literal.split("%");
  if (isIP(address) === 4) return address;
  return [new SocketAddress({ address, family: "ipv6" }).address, ...zone].join("%");
}

/** Keeps up with the addresses of a host, which on a home connection change. */
export class HostWatch {
  /** The latest that were found. They outlast a failure of the name service. */
  addresses: readonly string[] = [];

  readonly #hostname: string;
  readonly #clock: Clock;
  readonly #lookUp: LookUp;
  #timer: Timer | undefined;
  #stopped = false;

  constructor(hostname: string, clock: Clock, lookUp: LookUp) {
    this.#hostname = hostname;
    this.#clock = clock;
    this.#lookUp = lookUp;
  }

  /** Looks the name up now, and from time to time after that even if this throws. */
  async refresh(): Promise<void> {
    const hostname = this.#hostname;
    if (isIP(hostname.split("%")[0])) return void (this.addresses = [canonical(hostname)]);
    const found = await this.#lookUp(hostname).catch(() => []);
    if (this.#stopped) return;
    const wait = found.length > 0 ? REFRESH_MS : RETRY_MS;
    this.#timer = this.#clock.after(wait, () => this.refresh().catch(() => {}));
    if (found.length === 0) throw new AxError(`no such host as ${hostname}; check its name`);
    this.addresses = found;
  }

  stop(): void {
    this.#stopped = true;
    this.#timer?.cancel();
  }
}
