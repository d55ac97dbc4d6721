// How a port and a client alike reach an engine, and are let in.
import { AGW_PORT } from "../../protocols/agw/message.ts";
import { type AgwLogin, encodeLogin } from "../../protocols/agw/requests.ts";
import { AxError, messageOf } from "../../base/errors.ts";
import type { PortUrl } from "../../net/port_url.ts";
import { tcpTransport } from "../../net/tcp.ts";
import type { OpenTransport } from "../../net/transport.ts";
import type { AgwSession, Request } from "./session.ts";

export function engineTransport(url: PortUrl): OpenTransport {
  return tcpTransport(url, AGW_PORT, "is the engine running, with AGW on that port?");
}

/**
 * Logs in, if there is a login, and asks a first question. No engine answers a login, so only
 * that question shows whether it has let us in.
 */
export async function greet<T>(
  session: AgwSession,
  login: AgwLogin | undefined,
  request: Request<T>,
): Promise<T> {
  if (login) session.post({ kind: "P", data: encodeLogin(login) });
  try {
    return await session.ask(request);
  } catch (cause) {
    const cure = login
      ? "check the user and password"
      : "is it an AGW port, and open without a password?";
    throw new AxError(`${messageOf(cause)}; ${cure}`, { cause });
  }
}
