import fs from "node:fs";
import type { ByteStream } from "../base/streams.ts";
import { openDevice, statDevice } from "./common/serial_device.ts";
import type { Claims } from "./linux/claims.ts";
import { findHolder, publish, type SharingSocket } from "./unix/sharing_socket.ts";

export type { SharingSocket };

/** Whether several ax processes can use one serial device. */
export const CAN_SHARE_DEVICES: boolean = Deno.build.os !== "windows";

/** What the system provides for the processes that share one serial device. */
export class DeviceSharing {
  readonly #path: string;
  #fd: number | undefined;
  #claims: Claims | undefined;

  constructor(path: string) {
    this.#path = path;
  }

  /** Connects to the process that holds the device, if one does. */
  findHolder(): Promise<ByteStream | undefined> {
    return findHolder(statDevice(this.#path));
  }

  /** Makes the socket that `findHolder` finds. Only those who may open the device can connect. */
  publish(): SharingSocket {
    return publish(statDevice(this.#path));
  }

  /** Keeps the device open, or a change of holder would drop DTR and restart the TNC. */
  async keepOpen(): Promise<void> {
    this.#fd ??= openDevice(this.#path);
    if (Deno.build.os === "linux") {
      this.#claims ??= new (await import("./linux/claims.ts")).Claims();
    }
    this.#claims?.moveTo(this.#fd);
  }

  /** Gives the function that ends the claim, or nothing if another process has claimed the name. */
  claim(name: string): (() => void) | undefined {
    return this.#claims ? this.#claims.claim(name) : (): void => {};
  }

  /** Undoes `keepOpen`. The claims lapse until that is called again. */
  close(): void {
    this.#claims?.moveTo(undefined);
    if (this.#fd !== undefined) fs.closeSync(this.#fd);
    this.#fd = undefined;
  }
}
