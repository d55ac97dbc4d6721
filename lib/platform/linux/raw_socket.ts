import { AxError, codeOf } from "../../base/errors.ts";
import { Descriptor } from "./descriptor.ts";
import { bindLinux, checked, cString, O_CLOEXEC, O_NONBLOCK } from "../unix/libc.ts";
import { POLL } from "./poller.ts";

const c = bindLinux({
  socket: { parameters: ["i32", "i32", "i32"], result: "i32" },
  bind: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  sendto: { parameters: ["i32", "buffer", "usize", "i32", "buffer", "u32"], result: "isize" },
  recvfrom: { parameters: ["i32", "buffer", "usize", "i32", "buffer", "buffer"], result: "isize" },
  if_nametoindex: { parameters: ["buffer"], result: "u32" },
});

const MAX_DATAGRAM = 65_536;
const SOCKADDR_STORAGE_SIZE = 128;

/** The number of a network device, or 0 if there is none of that name. */
export function deviceIndex(name: string): number {
  return c.if_nametoindex(cString(name));
}

/** A socket of a kind that Deno has no class for. Addresses are the bytes of a `sockaddr`. */
export class RawSocket {
  readonly #descriptor: Descriptor;
  readonly #buffer = new Uint8Array(MAX_DATAGRAM);

  /** The family is the first field of `local`. */
  constructor(type: number, protocol: number, local: Uint8Array) {
    const family = local[0] | local[1] << 8;
    this.#descriptor = new Descriptor(openSocket(family, type, protocol));
    try {
      checked(c.bind(this.#descriptor.fd, local, local.length));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  async receive(): Promise<{ bytes: Uint8Array; from: Uint8Array }> {
    const [buffer, from] = [this.#buffer, new Uint8Array(SOCKADDR_STORAGE_SIZE)];
    const count = await this.#descriptor.when(
      POLL.readable,
      (fd) => c.recvfrom(fd, buffer, BigInt(buffer.length), 0, from, Uint32Array.of(from.length)),
    );
    return { bytes: buffer.slice(0, count), from };
  }

  async send(bytes: Uint8Array, to: Uint8Array): Promise<void> {
    await this.#descriptor.output((fd) =>
      c.sendto(fd, bytes, BigInt(bytes.length), 0, to, to.length)
    );
  }

  close(): void {
    this.#descriptor.close();
  }
}

function openSocket(family: number, type: number, protocol: number): number {
  try {
    return checked(c.socket(family, type | O_NONBLOCK | O_CLOEXEC, protocol));
  } catch (cause) {
    if (codeOf(cause) !== "EPERM" && codeOf(cause) !== "EACCES") throw cause;
    throw new AxError(
      "a raw socket needs CAP_NET_RAW; in a systemd service, add AmbientCapabilities=CAP_NET_RAW",
      { cause },
    );
  }
}
