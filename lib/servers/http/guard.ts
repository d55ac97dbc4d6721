import { createHash, timingSafeEqual } from "node:crypto";
import { isIP } from "node:net";
import { hostname } from "node:os";
import { isLoopback } from "../../net/listening/address_ranges.ts";
import type { HttpRequest } from "./exchange.ts";
import { Refusal } from "./replies.ts";
import { type HttpSettings, tokenOf } from "./settings.ts";

/** Keeps the station from other sites' pages, and from whoever lacks the token. */
export class Guard {
  readonly #names: ReadonlySet<string>;
  readonly #token: Uint8Array | undefined;

  constructor(settings: HttpSettings) {
    const { address, hosts = [] } = settings;
    const token = tokenOf(settings);
    const own = address?.type === "tcp" && !isLoopback(address.hostname)
      ? [address.hostname, hostname(), `${hostname()}.local`]
      : [];
    this.#names = new Set(["localhost", ...own, ...hosts].map((name) => name.toLowerCase()));
    this.#token = token === undefined ? undefined : digest(token);
  }

  /** Checks what holds for every request, and gives its URL. */
  admit({ method, target, header }: HttpRequest): URL {
    const host = header("host")?.toLowerCase() ?? "";
    const [, name = ""] = /^\[([\da-f:.]+)\](?::\d+)?$/.exec(host) ??
      /^([\w.-]+)(?::\d+)?$/.exec(host) ?? [];
    // A stranger's name can be made to lead here, but an address is never a stranger's.
    if (!isIP(name) && !this.#names.has(name)) {
      throw new Refusal(403, "the dashboard does not go by that name; add it to hosts");
    }
    const origin = header("origin");
    const isForeign = origin !== undefined && URL.parse(origin)?.host !== host ||
      /-site$/.test(header("sec-fetch-site") ?? "") && header("sec-fetch-dest") !== "document";
    if (isForeign) throw new Refusal(403, "pages from other sites cannot use the dashboard");
    if (method !== "GET") throw new Refusal(405, "the dashboard is read-only; use GET");
    const url = target.startsWith("/") && URL.parse(`http://localhost${target}`);
    if (!url) throw new Refusal(400, "ask for a path, such as /api/station");
    return url;
  }

  /** Checks the token, which is needed for all that tells of the station. */
  authorize({ header }: HttpRequest): void {
    if (!this.#token) return;
    const [, shown] = /^Bearer +(\S+)$/i.exec(header("authorization") ?? "") ?? [];
    if (!shown) throw new Refusal(401, "send the token, as in Authorization: Bearer TOKEN");
    if (!timingSafeEqual(digest(shown), this.#token)) throw new Refusal(401, "the token is wrong");
  }
}

/** Digests are of one length, so comparing them does not give the token's away. */
function digest(text: string): Uint8Array {
  return createHash("sha256").update(text).digest();
}
