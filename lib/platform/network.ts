// Sockets and network devices that Deno has no class for. So far only Linux has them.
import { UsageError } from "../base/errors.ts";
import type { DatagramSocket, Endpoint, SocketEvents, Transport } from "../base/streams.ts";
import type { TunDevice, TunOptions } from "./linux/tun.ts";

/** Exchanges Ethernet packets of BPQ's type on a network device, sending them to `mac`. */
export async function openEthernet(device: string, mac: string): Promise<Transport> {
  return (await import("./linux/ethernet.ts")).openEthernet(device, mac);
}

/** A socket for AXIP. Its endpoints all have the port of `local`. */
export async function bindRawIp(local: Endpoint, events: SocketEvents): Promise<DatagramSocket> {
  return (await import("./linux/raw_ip.ts")).bindRawIp(local, events);
}

/** A TUN device, not yet open. */
export async function tunDevice(options: TunOptions): Promise<TunDevice> {
  if (Deno.build.os !== "linux") throw new UsageError("a TUN device needs Linux; set tun: false");
  return new (await import("./linux/tun.ts")).TunDevice(options);
}
