import { AxError, codeOf } from "../../base/errors.ts";
import type { Transport } from "../../base/streams.ts";
import { deviceIndex, RawSocket } from "./raw_socket.ts";

const AF_PACKET = 17;
const SOCK_DGRAM = 2;
const ETHERTYPE_BPQ = 0x08ff;
/** Of `sll_pkttype` in a `sockaddr_ll`. */
const PACKET_TYPE_OFFSET = 10;
const PACKET_OTHERHOST = 3;

/** A `struct sockaddr_ll`. */
function linkAddress(device: number, mac: string): Uint8Array {
  const bytes = new Uint8Array(20);
  const view = new DataView(bytes.buffer);
  view.setUint16(0, AF_PACKET, true);
  view.setUint16(2, ETHERTYPE_BPQ);
  view.setInt32(4, device, true);
  bytes.set([6, ...Uint8Array.fromHex(mac.replace(/[:-]/g, ""))], 11);
  return bytes;
}

function fail(cause: unknown): never {
  const isDown = ["ENETDOWN", "ENXIO", "ENODEV"].includes(codeOf(cause) ?? "");
  throw isDown ? new AxError("the network device is down, or has gone", { cause }) : cause;
}

export function openEthernet(name: string, mac: string): Transport {
  const device = deviceIndex(name);
  if (device === 0) throw new AxError('no such network device; "ip link" lists them');
  const address = linkAddress(device, mac);
  // With protocol 0 it hears nothing, from any device, until it is bound.
  const socket = new RawSocket(SOCK_DGRAM, 0, address);
  return {
    async read(): Promise<Uint8Array> {
      while (true) {
        const { bytes, from } = await socket.receive().catch(fail);
        if (from[PACKET_TYPE_OFFSET] !== PACKET_OTHERHOST) return bytes;
      }
    },
    write: (bytes) => socket.send(bytes, address).catch(fail),
    close: (): Promise<void> => Promise.resolve(socket.close()),
  };
}
