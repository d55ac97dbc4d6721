import { createSocket } from "node:dgram";
import { once } from "node:events";
import type { DatagramSocket, Endpoint, SocketEvents } from "../../base/streams.ts";
import { isIPv6 } from "./socket.ts";

export async function bindUdp(local: Endpoint, events: SocketEvents): Promise<DatagramSocket> {
  const socket = createSocket(
    isIPv6(local.address) ? { type: "udp6", ipv6Only: true } : { type: "udp4" },
  );
  const close = (): Promise<void> => new Promise((resolve) => socket.close(resolve));
  try {
    const listening = once(socket, "listening");
    socket.bind(local);
    await listening;
  } catch (error) {
    await close();
    throw error;
  }
  socket.on("error", events.failed);
  // A Buffer's `slice` would not copy, as the layers above expect it to.
  socket.on("message", (message, from) => events.received(new Uint8Array(message), from));
  const sending = new Set<Promise<void>>();
  return {
    send(bytes, { address, port }): Promise<void> {
      const sent = new Promise<void>((resolve, reject) =>
        socket.send(bytes, port, address, (error) => error ? reject(error) : resolve())
      ).finally(() => sending.delete(sent));
      sending.add(sent);
      return sent;
    },
    // Closing at once would drop what is being sent, and never call its sender back.
    close: (): Promise<void> => Promise.allSettled(sending).then(close),
  };
}
