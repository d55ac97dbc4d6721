import { AGW_PORT } from "../../agw/message.ts";
import { AxError, codeOf } from "../../core/errors.ts";
import { parseHostPort, type PortUrl } from "../port_url.ts";
import { tcpTransport } from "../tcp.ts";
import type { OpenTransport, Transport } from "../transport.ts";

/** TCP to the engine that a URL names. */
export function engineTransport(url: PortUrl): OpenTransport {
  const { hostname, port } = parseHostPort(url, AGW_PORT);
  const host = hostname.includes(":") ? `[${hostname}]` : hostname;
  const open = tcpTransport({ ...url, target: `${host}:${port}` });
  return (context): Promise<Transport> =>
    open(context).catch((cause: unknown) => {
      if (!(cause instanceof Error) || codeOf(cause.cause) !== "ECONNREFUSED") throw cause;
      const message = "connection refused; is the engine running, with AGW on that port?";
      throw new AxError(message, { cause });
    });
}
