import { createSocket } from "node:dgram";
import { once } from "node:events";
import { type DatagramSocket, type Endpoint, isIPv6, type SocketEvents } from "./socket.ts";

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
  return {
    send: (bytes, { address, port }) =>
      new Promise((resolve, reject) =>
        socket.send(bytes, port, address, (error) => error ? reject(error) : resolve())
      ),
    close,
  };
}
