import { parseSettings } from "../../../lib/config/settings.ts";
import { Inbox } from "../../../lib/base/inbox.ts";
import { parseIp } from "../../../lib/protocols/ip/address.ts";
import { encodeDatagram, writeChecksum } from "../../../lib/protocols/ip/datagram.ts";
import { readHeaders } from "../../../lib/protocols/ip/headers.ts";
import { IpService } from "../../../lib/features/ip/service.ts";
import type { Station } from "../../../lib/station/station.ts";

export function datagram(
  src: string,
  dest: string,
  { data = new Uint8Array(8) as Uint8Array, protocol = 17, ttl = 64, dontFragment = false } = {},
) {
  const bytes = encodeDatagram({ src: parseIp(src), dest: parseIp(dest), protocol, id: 1 }, data);
  [bytes[6], bytes[8]] = [dontFragment ? 0x40 : 0, ttl];
  writeChecksum(bytes.subarray(0, 20), 10);
  return bytes;
}

/** A datagram in brief, as in `44.0.0.1>44.0.0.2 ttl 64`, or with `icmp 3/1` for an error. */
export function brief(bytes: Uint8Array) {
  const { src, dest, ttl, icmp } = readHeaders(bytes)!;
  return `${src}>${dest} ${icmp ? `icmp ${icmp.type}/${icmp.code}` : `ttl ${ttl}`}`;
}

/** Runs IP on a station's first port, with the test in the place of the host. */
export async function startIp(station: Station, ip: object) {
  const [port] = station.ports.keys();
  const settings = { port, mtu: 256, ...parseSettings({ ip }, ".").ip! };
  const [inbox, got, log] = [new Inbox<Uint8Array>(1000), [] as Uint8Array[], [] as string[]];
  const device = { receive: () => inbox, send: (bytes: Uint8Array) => void got.push(bytes) };
  const tun = { label: "tun", device, room: Infinity };
  const service = await IpService.start(station, settings, { tun }, (line) => log.push(line));
  return {
    log,
    send: (dest: string, options?: Parameters<typeof datagram>[2]) =>
      inbox.push(datagram(settings.address.split("/")[0], dest, options)),
    /** What has reached the host since the last time. */
    got: () => got.splice(0).map(brief),
    [Symbol.asyncDispose]: () => service.close(),
  };
}
