import { encodeKiss, FEND } from "../../ax25/framing/kiss.ts";
import { KissDeframer } from "../../ax25/framing/kiss_deframer.ts";
import { concat } from "../../base/bytes.ts";
import type { Clock } from "../../base/clock.ts";
import type { Transport } from "../../base/streams.ts";
import type { OpenTransport } from "../../net/transport.ts";
import { tunDevice } from "../../platform/network.ts";
import { openSerial } from "../../platform/serial.ts";
import type { InterfaceContext } from "../../ports/common/interface.ts";
import type { Interface } from "../../ports/interface.ts";
import { maskOf, parsePrefix } from "../../protocols/ip/address.ts";
import type { Wire } from "../../protocols/ip/routes.ts";
import { Attachment } from "../../station/attachment.ts";
import type { IpSettings } from "./descriptor.ts";
import { hostRoutes, routerSettings } from "./router_settings.ts";

const TUN_QUEUE_BYTES = 256 * 1024;
/** A SLIP line's queue, in seconds at ten bits to the byte. */
const SLIP_QUEUE_SECONDS = 5;

/** A TUN device or SLIP line that is not open yet. Its frames are IP datagrams. */
interface DeviceSpec {
  readonly label: string;
  readonly device: Interface;
  /** How many bytes may wait for it. */
  readonly room: number;
}

interface DeviceOwner {
  readonly clock: Clock;
  received(datagram: Uint8Array): void;
  log(message: string): void;
}

/** A TUN device or a SLIP line in use, which is opened again when it fails. */
export class OpenDevice {
  readonly attachment: Attachment;
  #room: number;

  constructor({ label, device, room }: DeviceSpec, { clock, received, log }: DeviceOwner) {
    this.#room = room;
    this.attachment = new Attachment(label, device, {
      clock,
      heard: ({ frame }): void => void (frame instanceof Uint8Array && received(frame)),
      reopened: (): void => {},
      report: ({ message }): void => log(message),
    });
  }

  /** Drops the datagram if the queue is full or the write fails, as IP allows. */
  send(datagram: Uint8Array): void {
    if (this.#room <= 0) return;
    this.#room -= datagram.length;
    this.attachment.enqueue((device) => device.send?.(datagram, 0))
      .catch(() => {})
      .finally(() => this.#room += datagram.length);
  }
}

export type Devices = Partial<Record<Wire, DeviceSpec>>;

/** The devices that the settings name, not yet open. */
export async function devicesOf(settings: IpSettings): Promise<Devices> {
  const { address, mtu, tun: name, persistent, slip } = settings;
  const devices: Devices = {};
  if (name) {
    const prefix = (text: string): { text: string; ip: number; mask: number } => {
      const parsed = parsePrefix(text);
      return { text, ip: parsed.ip, mask: maskOf(parsed) };
    };
    const routes = hostRoutes(routerSettings(settings)).map(prefix);
    const device = await tunDevice({ name, persistent, address: prefix(address), mtu, routes });
    devices.tun = { label: `the TUN device ${name}`, device, room: TUN_QUEUE_BYTES };
  }
  if (slip) {
    const { device: path, baud } = slip;
    const device = new SlipLine(({ clock }) => openSerial(path, { baud }, clock));
    devices.slip = { label: `the SLIP line ${path}`, device, room: SLIP_QUEUE_SECONDS * baud / 10 };
  }
  return devices;
}

/**
 * A line whose frames are IP datagrams (RFC 1055). KISS took its escapes from SLIP, so a datagram
 * is framed as if its first byte were a KISS type.
 */
class SlipLine implements Interface {
  readonly #openTransport: OpenTransport;
  #transport: Transport | undefined;

  constructor(openTransport: OpenTransport) {
    this.#openTransport = openTransport;
  }

  async open(context: InterfaceContext): Promise<void> {
    this.#transport = await this.#openTransport(context);
  }

  async *receive(): AsyncGenerator<Uint8Array> {
    const found: Uint8Array[] = [];
    const deframer = new KissDeframer({
      frame: (first, rest): void => void found.push(concat([Uint8Array.of(first), rest])),
      damaged(): void {},
    });
    // A sender need not put a delimiter before its first datagram.
    deframer.push(Uint8Array.of(FEND));
    for (const transport = this.#transport; transport;) {
      deframer.push(await transport.read());
      yield* found.splice(0);
    }
  }

  async send(datagram: Uint8Array): Promise<void> {
    await this.#transport?.write(encodeKiss(datagram[0], datagram.subarray(1)));
  }

  async close(): Promise<void> {
    const transport = this.#transport;
    this.#transport = undefined;
    await transport?.close();
  }
}
