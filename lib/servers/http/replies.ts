import { terminalSafeJson } from "../../analysis/text/json_values.ts";
import type { Reply } from "./exchange.ts";

/** Only the page's own files run, nothing is inline, and one named policy may make markup. */
const POLICY = [
  "default-src 'none'",
  ...["script", "style", "img", "connect"].map((kind) => `${kind}-src 'self'`),
  ...["base-uri", "form-action", "frame-ancestors"].map((kind) => `${kind} 'none'`),
  "require-trusted-types-for 'script'",
  "trusted-types view",
].join("; ");

const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy": POLICY,
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
};

/** A request that is turned down. */
export class Refusal extends Error {
  constructor(readonly status: number, message: string, readonly details: object = {}) {
    super(message);
  }
}

export function reply(type: string, body: Reply["body"]): Reply {
  return { status: 200, headers: { ...HEADERS, "content-type": `${type}; charset=utf-8` }, body };
}

export function json(value: unknown): Reply {
  return reply("application/json", `${terminalSafeJson(value)}\n`);
}

export function refused({ status, message, details }: Refusal): Reply {
  const { headers, body } = json({ error: message, ...details });
  const hint = {
    ...status === 401 && { "www-authenticate": "Bearer" },
    ...status === 405 && { allow: "GET" },
  };
  return { status, headers: { ...headers, ...hint }, body };
}
