import { codeOf } from "../../base/errors.ts";
import { bindLinux, checked } from "../unix/libc.ts";

const F_OFD_SETLK = 37;
const F_WRLCK = 1;
const F_UNLCK = 2;

const c = bindLinux({ fcntl: { parameters: ["i32", "i32", "buffer"], result: "i32" } });

/**
 * Names that only one user of a device may have at a time. Each is a lock on one byte of the
 * device, so that it needs the right to open the device, and ends with its process. Linux only.
 */
export class Claims {
  readonly #held = new Set<string>();
  #fd: number | undefined;

  /** Moves the claims to another descriptor of the device, or to none. */
  moveTo(fd: number | undefined): void {
    this.#fd = fd;
    for (const name of this.#held) this.#lock(name, F_WRLCK);
  }

  /** Gives the function that ends the claim, or nothing if another user has the name. */
  claim(name: string): (() => void) | undefined {
    if (!this.#lock(name, F_WRLCK)) return undefined;
    this.#held.add(name);
    return (): void => void (this.#held.delete(name) && this.#lock(name, F_UNLCK));
  }

  #lock(name: string, type: number): boolean {
    if (this.#fd === undefined) return true;
    const flock = new BigInt64Array([BigInt(type), offsetOf(name), 1n, 0n]);
    try {
      checked(c.fcntl(this.#fd, F_OFD_SETLK, flock));
      return true;
    } catch (error) {
      // Any other failure means that there are no such locks here, and so no other process holds one.
      return codeOf(error) !== "EAGAIN" && codeOf(error) !== "EACCES";
    }
  }
}

/** FNV-1a. Releases must agree on it. */
function offsetOf(name: string): bigint {
  let hash = 0xcbf29ce484222325n;
  for (const character of name) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(character.charCodeAt(0))) * 0x100000001b3n);
  }
  return hash >> 2n;
}
