import { AxError, codeOf, messageOf } from "../../base/errors.ts";
import { Descriptor } from "./descriptor.ts";
import { endRound } from "./poller.ts";
import { attach, type HostSetup, isSetUp, makePersistent, setUp } from "./tun_control.ts";

const CLONE_DEVICE = "/dev/net/tun";
const LONGEST_DATAGRAM = 0xffff;

export interface TunOptions extends HostSetup {
  readonly name: string;
  /** Whether a device that is made stays when it is closed. */
  readonly persistent: boolean;
}

/** A TUN device, whose frames are the IP datagrams of the host. */
export class TunDevice {
  readonly #options: TunOptions;
  #device: Descriptor | undefined;

  constructor(options: TunOptions) {
    this.#options = options;
  }

  open({ notice }: { notice(message: string): void }): void {
    const { name, persistent } = this.#options;
    try {
      const { fd } = this.#device = Descriptor.open(CLONE_DEVICE);
      attach(fd, name);
      if (persistent) makePersistent(fd);
    } catch (cause) {
      throw new AxError(explain(cause, name), { cause });
    }
    try {
      setUp(name, this.#options);
    } catch (error) {
      if (codeOf(error) !== "EPERM") throw error;
      // The device was made for this user, and is its maker's to set up.
      if (isSetUp(name, this.#options)) return;
      const { address, mtu } = this.#options;
      notice(
        `without CAP_NET_ADMIN it cannot be set up; as root, run: ip address add ${address.text} ` +
          `dev ${name} && ip link set ${name} mtu ${mtu} up`,
      );
    }
  }

  async *receive(): AsyncGenerator<Uint8Array> {
    const [device, buffer] = [this.#device, new Uint8Array(LONGEST_DATAGRAM)];
    while (device) {
      const length = await device.read(buffer).catch((cause) => {
        throw new AxError("the device has been removed", { cause });
      });
      yield buffer.slice(0, length);
    }
  }

  async send(datagram: Uint8Array): Promise<void> {
    // A device that is down refuses datagrams, and is none the worse for it.
    await this.#device?.write(datagram).catch(() => {});
  }

  /** Resolves once the device can be opened again. */
  async close(): Promise<void> {
    this.#device?.close();
    await endRound();
  }
}

function explain(cause: unknown, name: string): string {
  switch (codeOf(cause)) {
    case "EPERM":
      return "it needs CAP_NET_ADMIN; give a systemd service AmbientCapabilities=CAP_NET_ADMIN, " +
        `or make the device once as root: ip tuntap add ${name} mode tun user USER`;
    case "EACCES":
      return `permission denied on ${CLONE_DEVICE}; its usual mode is 0666, and a new device ` +
        "also needs AmbientCapabilities=CAP_NET_ADMIN in a systemd service";
    case "ENOENT":
    case "ENODEV":
      return `there is no ${CLONE_DEVICE}; run modprobe tun, or pass the device to the container`;
    case "EBUSY":
      return "another program has it; stop that, or choose another name";
    case "EINVAL":
      return "a device of another kind has that name; choose another";
    default:
      return messageOf(cause);
  }
}
