import { createHash, timingSafeEqual } from "node:crypto";
import { isIP } from "node:net";
import { hostname } from "node:os";
import { isLoopback } from "../../net/listening/address_ranges.ts";
import { HttpError, type HttpRequest } from "./http.ts";
import { type HttpSettings, tokenOf } from "./descriptor.ts";

/** Refuses cross-site requests, unknown host names and wrong tokens. */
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

  /** Checks a request's host, origin and method, and returns its URL. */
  admit({ method, target, header }: HttpRequest): URL {
    const host = header("host")?.toLowerCase() ?? "";
    const [, name = ""] = /^\[([\da-f:.]+)\](?::\d+)?$/.exec(host) ??
      /^([\w.-]+)(?::\d+)?$/.exec(host) ?? [];
    // Blocks DNS rebinding; IP literals are safe.
    if (!isIP(name) && !this.#names.has(name)) {
      throw new HttpError(403, "the dashboard does not go by that name; add it to hosts");
    }
    const origin = header("origin");
    const isForeign = origin !== undefined && URL.parse(origin)?.host !== host ||
      /-site$/.test(header("sec-fetch-site") ?? "") && header("sec-fetch-dest") !== "document";
    if (isForeign) throw new HttpError(403, "pages from other sites cannot use the dashboard");
    if (method !== "GET") throw new HttpError(405, "the dashboard is read-only; use GET");
    const url = target.startsWith("/") && URL.parse(`http://localhost${target}`);
    if (!url) throw new HttpError(400, "ask for a path, such as /api/station");
    return url;
  }

  /** Checks the token, which every route with station data needs. */
  authorize({ header }: HttpRequest): void {
    if (!this.#token) return;
    const [, given] = /^Bearer +(\S+)$/i.exec(header("authorization") ?? "") ?? [];
    if (!given) throw new HttpError(401, "send the token, as in Authorization: Bearer TOKEN");
    if (!timingSafeEqual(digest(given), this.#token)) {
      throw new HttpError(401, "the token is wrong");
    }
  }
}

/** `timingSafeEqual` needs equal lengths, and digests also hide the token's length. */
function digest(text: string): Uint8Array {
  return createHash("sha256").update(text).digest();
}
