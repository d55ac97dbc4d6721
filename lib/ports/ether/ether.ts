import { codeOf, UsageError } from "../../base/errors.ts";
import { openEthernet } from "../../platform/network.ts";
import type { PortUrl } from "../../net/port_url.ts";
import type { Transport } from "../../base/streams.ts";
import type { OpenTransport, TransportContext } from "../../net/transport.ts";

/** Ethernet packets of BPQ's type. */
export function etherTransport(
  { target }: PortUrl,
  mac: string = "ff:ff:ff:ff:ff:ff",
): OpenTransport {
  const name = target.replace(/\/$/, "");
  if (!/^[^\s/]{1,15}$/.test(name)) {
    throw new UsageError("ether: needs a device, as in ether://eth0");
  }
  return async ({ dropped }: TransportContext): Promise<Transport> => {
    const socket = await openEthernet(name, mac);
    return {
      ...socket,
      write: (bytes) =>
        socket.write(bytes).catch((cause) => {
          if (codeOf(cause) === "ENOBUFS") return dropped?.("overflow");
          if (codeOf(cause) !== "EMSGSIZE") throw cause;
          dropped?.("oversize", { message: `a frame is longer than ${name} takes; lower paclen` });
        }),
    };
  };
}
