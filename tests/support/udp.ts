import { createSocket } from "node:dgram";
import { once } from "node:events";

/** A UDP socket on loopback, which gathers what it is sent as hex. */
export async function udpPeer(address = "127.0.0.1") {
  const socket = createSocket(address.includes(":") ? "udp6" : "udp4");
  const got: string[] = [];
  socket.on("message", (message) => got.push(message.toString("hex"))).bind(0, address);
  await once(socket, "listening");
  return {
    port: socket.address().port,
    got,
    send: (hex: string, port: number) =>
      new Promise((resolve) => socket.send(Uint8Array.fromHex(hex), port, "127.0.0.1", resolve)),
    [Symbol.asyncDispose]: () => new Promise<void>((resolve) => socket.close(resolve)),
  };
}

/** Some UDP ports that were free a moment ago. */
export async function freeUdpPorts(count: number) {
  await using held = new AsyncDisposableStack();
  const ports: number[] = [];
  while (ports.length < count) ports.push(held.use(await udpPeer()).port);
  return ports;
}
