import type { DatagramSocket, Endpoint, SocketEvents } from "../../base/streams.ts";
import { bindLinux, cString } from "../unix/libc.ts";
import { deviceIndex, RawSocket } from "./raw_socket.ts";

const c = bindLinux({
  inet_pton: { parameters: ["i32", "buffer", "buffer"], result: "i32" },
  inet_ntop: { parameters: ["i32", "buffer", "buffer", "u32"], result: "pointer" },
});

const SOCK_RAW = 3;
const PROTOCOL_AX25 = 93;
/** Each family's number, the size of its `sockaddr`, and where in that the address lies. */
const V4 = { family: 2, size: 16, at: 4 };
const V6 = { family: 10, size: 28, at: 8 };
const SCOPE_ID_OFFSET = 24;
const INET6_ADDRSTRLEN = 46;

function familyOf(address: string): typeof V4 {
  return address.includes(":") ? V6 : V4;
}

function toSockaddr(written: string): Uint8Array {
  const [address, zone] = written.split("%");
  const { family, size, at } = familyOf(address);
  const bytes = new Uint8Array(size);
  bytes[0] = family;
  c.inet_pton(family, cString(address), bytes.subarray(at));
  if (zone) {
    new DataView(bytes.buffer).setUint32(SCOPE_ID_OFFSET, Number(zone) || deviceIndex(zone), true);
  }
  return bytes;
}

export function bindRawIp(local: Endpoint, events: SocketEvents): DatagramSocket {
  const { family, at } = familyOf(local.address);
  const socket = new RawSocket(SOCK_RAW, PROTOCOL_AX25, toSockaddr(local.address));
  const text = new Uint8Array(INET6_ADDRSTRLEN);
  let closed = false;
  const reading = (async (): Promise<void> => {
    while (true) {
      const { bytes, from } = await socket.receive();
      const name = c.inet_ntop(family, from.subarray(at), text, text.length);
      const address = Deno.UnsafePointerView.getCString(name!);
      // Only IPv4 comes with its header.
      const header = family === V4.family ? 4 * (bytes[0] & 15) : 0;
      events.received(bytes.subarray(header), { address, port: local.port });
    }
  })().catch((error) => closed || events.failed(error));
  return {
    send: (bytes, { address }) => socket.send(bytes, toSockaddr(address)),
    async close(): Promise<void> {
      closed = true;
      socket.close();
      await reading;
    },
  };
}
