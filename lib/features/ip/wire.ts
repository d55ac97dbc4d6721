import type { Clock } from "../../base/clock.ts";
import type { Interface } from "../../ports/interface.ts";
import { Attachment } from "../../station/attachment.ts";

/** What a wire is made from: an interface whose frames are datagrams. */
export interface WirePlan {
  readonly label: string;
  readonly device: Interface;
  /** How many bytes may wait for it. */
  readonly room: number;
}

interface WireOwner {
  readonly clock: Clock;
  received(datagram: Uint8Array): void;
  log(message: string): void;
}

/** A TUN device or a SLIP line in use, which is opened again when it fails. */
export class OpenWire {
  readonly attachment: Attachment;
  #room: number;

  constructor({ label, device, room }: WirePlan, { clock, received, log }: WireOwner) {
    this.#room = room;
    this.attachment = new Attachment(label, device, {
      clock,
      heard: ({ frame }): void => void (frame instanceof Uint8Array && received(frame)),
      reopened: (): void => {},
      report: ({ message }): void => log(message),
    });
  }

  /** To IP, a datagram that the wire cannot take is one more lost datagram. */
  send(datagram: Uint8Array): void {
    if (this.#room <= 0) return;
    this.#room -= datagram.length;
    this.attachment.enqueue((device) => device.send?.(datagram, 0))
      .catch(() => {})
      .finally(() => this.#room += datagram.length);
  }
}
