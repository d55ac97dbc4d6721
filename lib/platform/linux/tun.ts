import { AxError, codeOf, messageOf } from "../../base/errors.ts";
import { bindLinux, checked, cString, O_CLOEXEC, O_NONBLOCK } from "../unix/libc.ts";
import { Descriptor } from "./descriptor.ts";
import { wakePoller } from "./poller.ts";

const CLONE_DEVICE = "/dev/net/tun";
const MAX_DATAGRAM = 0xffff;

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
      // Root made the device for this user, and only root can set it up.
      if (isSetUp(name, this.#options)) return;
      const { address, mtu } = this.#options;
      notice(
        `without CAP_NET_ADMIN it cannot be set up; as root, run: ip address add ${address.text} ` +
          `dev ${name} && ip link set ${name} mtu ${mtu} up`,
      );
    }
  }

  async *receive(): AsyncGenerator<Uint8Array> {
    const [device, buffer] = [this.#device, new Uint8Array(MAX_DATAGRAM)];
    while (device) {
      const length = await device.read(buffer).catch((cause) => {
        throw new AxError("the device has been removed", { cause });
      });
      yield buffer.slice(0, length);
    }
  }

  async send(datagram: Uint8Array): Promise<void> {
    // A device that is down refuses datagrams, which is not a failure of the device.
    await this.#device?.write(datagram).catch(() => {});
  }

  /** Resolves once the device can be opened again. */
  async close(): Promise<void> {
    this.#device?.close();
    await wakePoller();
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

/** An IPv4 address with its netmask. */
interface Prefix {
  /** As in `44.128.0.1/24`. */
  readonly text: string;
  readonly ip: number;
  readonly mask: number;
}

/** What the host is told of a device. */
interface HostSetup {
  readonly address: Prefix;
  readonly mtu: number;
  /** The other networks that lie behind it. */
  readonly routes: readonly Prefix[];
}

const c = bindLinux({
  socket: { parameters: ["i32", "i32", "i32"], result: "i32" },
  ioctl: { parameters: ["i32", "u64", "buffer"], result: "i32" },
  ioctlNumber: { name: "ioctl", parameters: ["i32", "u64", "u64"], result: "i32" },
});

const TUNSETIFF = 0x400454can;
const TUNGETIFF = 0x800454d2n;
const TUNSETPERSIST = 0x400454cbn;
const TUNSETOWNER = 0x400454ccn;
const SIOC = {
  addRoute: 0x890bn,
  getFlags: 0x8913n,
  setFlags: 0x8914n,
  getAddress: 0x8915n,
  setAddress: 0x8916n,
  setMask: 0x891cn,
  setMtu: 0x8922n,
} as const;
const IFF_UP = 0x1;
const IFF_TUN = 0x1;
const IFF_PERSIST = 0x800;
const IFF_NO_PI = 0x1000;
const RTF_UP = 0x1;
const AF_INET = 2;
const SOCK_DGRAM = 2;
/** The sizes of `struct ifreq` and `struct rtentry`, and where their fields are. */
const IFREQ = { size: 40, value: 16 } as const;
const RTENTRY = { size: 120, dest: 8, mask: 40, flags: 56, device: 88 } as const;

/** Joins a descriptor of the clone device to a TUN device, which is made if there is none. */
function attach(fd: number, name: string): void {
  control(fd, TUNSETIFF, name, IFF_TUN | IFF_NO_PI);
}

/** A device that is persistent already keeps its owner. */
function makePersistent(fd: number): void {
  if (control(fd, TUNGETIFF, "").getUint16(0, true) & IFF_PERSIST) return;
  // Some kernels open a device without an owner to everybody, and others to nobody.
  checked(c.ioctlNumber(fd, TUNSETOWNER, BigInt(Deno.uid()!)));
  checked(c.ioctlNumber(fd, TUNSETPERSIST, 1n));
}

/** Gives a device its address, MTU and routes, and brings it up. */
function setUp(name: string, { address, mtu, routes }: HostSetup): void {
  using socket = controlSocket();
  control(socket.fd, SIOC.setMtu, name, mtu);
  control(socket.fd, SIOC.setAddress, name, socketAddress(address.ip));
  control(socket.fd, SIOC.setMask, name, socketAddress(address.mask));
  control(socket.fd, SIOC.setFlags, name, flagsOf(socket.fd, name) | IFF_UP);
  for (const route of routes) addRoute(socket.fd, name, route);
}

/** Whether a device is up, with its address. Asking needs no privilege. */
function isSetUp(name: string, { address }: HostSetup): boolean {
  using socket = controlSocket();
  try {
    const ip = control(socket.fd, SIOC.getAddress, name).getUint32(4);
    return ip === address.ip && (flagsOf(socket.fd, name) & IFF_UP) !== 0;
  } catch {
    return false;
  }
}

function addRoute(fd: number, name: string, to: Prefix): void {
  // The name follows the structure that points to it, so that both live as long as the call.
  const entry = new Uint8Array(new ArrayBuffer(RTENTRY.size + IFREQ.value));
  entry.set(cString(name), RTENTRY.size);
  entry.set(socketAddress(to.ip), RTENTRY.dest);
  entry.set(socketAddress(to.mask), RTENTRY.mask);
  const view = new DataView(entry.buffer);
  const start = Deno.UnsafePointer.value(Deno.UnsafePointer.of(entry));
  view.setUint16(RTENTRY.flags, RTF_UP, true);
  view.setBigUint64(RTENTRY.device, start + BigInt(RTENTRY.size), true);
  try {
    checked(c.ioctl(fd, SIOC.addRoute, entry));
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
  }
}

function controlSocket(): Descriptor {
  return new Descriptor(checked(c.socket(AF_INET, SOCK_DGRAM | O_NONBLOCK | O_CLOEXEC, 0)));
}

function flagsOf(fd: number, name: string): number {
  return control(fd, SIOC.getFlags, name).getUint16(0, true);
}

/** Makes a request about a device, and gives the value that comes back. */
function control(
  fd: number,
  request: bigint,
  name: string,
  value: number | Uint8Array = 0,
): DataView {
  const ifreq = new Uint8Array(new ArrayBuffer(IFREQ.size));
  const view = new DataView(ifreq.buffer, IFREQ.value);
  ifreq.set(cString(name));
  if (typeof value === "number") view.setUint32(0, value, true);
  else ifreq.set(value, IFREQ.value);
  checked(c.ioctl(fd, request, ifreq));
  return view;
}

function socketAddress(ip: number): Uint8Array {
  return Uint8Array.of(AF_INET, 0, 0, 0, ip >>> 24, ip >>> 16, ip >>> 8, ip);
}
