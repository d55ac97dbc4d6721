import { concat, toBytes } from "../../../lib/base/bytes.ts";

/** A request for a WebSocket, with the key from RFC 6455 and any more headers. */
export function upgrade(...headers: string[]) {
  return [
    ...["GET /rhp HTTP/1.1", "Host: localhost", "Connection: Upgrade", "Upgrade: websocket"],
    ...["Sec-WebSocket-Version: 13", "Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==", ...headers],
  ].join("\r\n") + "\r\n\r\n";
}

/** A client's frame of under 64 KiB, under a mask of zeros. */
export function clientFrame(first: number, data: string | Uint8Array) {
  const payload = toBytes(data);
  const { length } = payload;
  const size = length < 126 ? [0x80 | length] : [0xfe, length >> 8, length];
  return concat([Uint8Array.of(first, ...size, 0, 0, 0, 0), payload]);
}
