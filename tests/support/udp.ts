import { createSocket } from "node:dgram";
import { once } from "node:events";
import { reservePort } from "./reserved_port.ts";

/** A UDP socket on loopback, which gathers what it is sent as hex. */
export async function udpPeer(address = "127.0.0.1") {
  const socket = createSocket(address.includes(":") ? "udp6" : "udp4");
  const got: string[] = [];
  socket.on("message", (message) => got.push(message.toString("hex"))).bind(reservePort(), address);
  await once(socket, "listening");
  return {
    port: socket.address().port,
    got,
    send: (hex: string, port: number) =>
      new Promise((resolve) => socket.send(Uint8Array.fromHex(hex), port, "127.0.0.1", resolve)),
    [Symbol.asyncDispose]: () => new Promise<void>((resolve) => socket.close(resolve)),
  };
}
