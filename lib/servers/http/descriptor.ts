import * as v from "valibot";
import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { type Checked, listOf, parsed } from "../../base/schema.ts";
import { isLoopback } from "../../net/listening/address_ranges.ts";
import { formatPlace } from "../../net/listening/place.ts";
import { describeServer, type ServerDescriptor } from "../common/descriptor.ts";
import type { ListenerSettings } from "../common/listener.ts";

const MAX_HOSTS = 64;

const HTTP_SETTINGS = {
  token: v.optional(parsed(parseToken)),
  hosts: v.optional(listOf(parsed(parseHost), MAX_HOSTS)),
} as const;

/** The settings that the dashboard reads, its own and those of every listener. */
export type HttpSettings = Checked<typeof HTTP_SETTINGS> & Partial<ListenerSettings>;

export const httpDescriptor: ServerDescriptor = describeServer({
  name: "http",
  help: "show the station in a web browser, with a JSON API and metrics",
  settings: HTTP_SETTINGS,
  check: tokenOf,
  load: async () => (await import("./server.ts")).httpServer,
});

/** The token that requests must show, if any. It throws if one is called for and there is none. */
export function tokenOf({ token, address }: HttpSettings): string | undefined {
  if (token !== undefined) return token;
  const inherited = Deno.env.get("AX_HTTP_TOKEN");
  if (inherited) return parseToken(inherited, "AX_HTTP_TOKEN");
  if (address?.type !== "tcp" || isLoopback(address.hostname)) return undefined;
  throw new UsageError(
    `${formatPlace(address)} can be reached from other machines, so it needs a token: ` +
      "set token or AX_HTTP_TOKEN, as to the output of openssl rand -hex 16",
  );
}

/** Its error does not repeat the text, which is a secret. */
function parseToken(text: string, name: string = "a token"): string {
  if (/^[\w.~-]{16,256}$/.test(text)) return text;
  throw new UsageError(
    `${name} needs 16 to 256 letters, digits, dots or dashes; openssl rand -hex 16 makes one`,
  );
}

function parseHost(text: string): string {
  if (/^[\w-]+(\.[\w-]+)*$/.test(text)) return text.toLowerCase();
  throw new UsageError(`"${printable(text)}" is not a host's name such as shack.example.org`);
}
