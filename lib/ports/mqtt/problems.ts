import { codeOf } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { networkProblem } from "../../net/tcp.ts";

export const CLOSED = "the broker closed the connection";

const LOGIN = "the broker refuses the login; check user and password";
const VERSION = "the broker does not speak MQTT 5";

/** By the reason code of MQTT, or the system's name for the failure. */
const PROBLEMS: Readonly<Record<string | number, string>> = {
  1: VERSION,
  132: VERSION,
  134: LOGIN,
  135: LOGIN,
  139: "the broker is shutting down",
  142: "another station has taken its place; give each its own site",
  ECONNREFUSED: "connection refused; is the broker running on that port?",
  ECONNRESET: CLOSED,
  EPIPE: CLOSED,
};

export function problemOfReason(reason: number | undefined): string {
  return PROBLEMS[reason ?? 0] ?? CLOSED;
}

export function reasonOf(error: unknown): number | undefined {
  const code = error instanceof Error && "code" in error ? error.code : undefined;
  return typeof code === "number" ? code : undefined;
}

/** Why a connection failed, in plain words. */
export function problemOf(error: unknown): string {
  const message = printable(networkProblem(error).split("\n")[0]);
  const known = PROBLEMS[reasonOf(error) ?? codeOf(error) ?? ""];
  if (known) return known;
  if (/keepalive timeout/i.test(message)) return "the broker has stopped answering";
  if (/altnames|NotValidForName/i.test(message)) {
    return "its certificate is for another name; use that name in the URL";
  }
  if (/self.signed|unable to (verify|get)|UnknownIssuer/i.test(message)) {
    return "its certificate is not trusted; give its authority's as ca";
  }
  if (/certificate.?required/i.test(message)) return "it wants a certificate; give cert and key";
  return message;
}
