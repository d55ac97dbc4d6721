import fs from "node:fs";
import { dirname } from "node:path";

/** A serial device that is plugged in. */
interface SerialDevice {
  path: string;
  /** A name that stays the same in whichever socket and order the device is plugged. */
  stablePath?: string;
  description?: string;
}

/** How far above a tty its USB device lies in sysfs, at most. */
const USB_DEPTH = 3;

/** The serial devices of this machine. `root` is where its `/sys` and `/dev` are. */
export async function listSerialDevices(root: string = ""): Promise<SerialDevice[]> {
  // On Linux serialport's list needs udevadm, which containers and small systems lack.
  if (Deno.build.os === "linux") return listFromSysfs(root);
  const { SerialPort } = await import("serialport");
  const found = await SerialPort.list();
  return found.map(({ path, manufacturer }) => ({ path, description: manufacturer }));
}

function listFromSysfs(root: string): SerialDevice[] {
  const byId = `${root}/dev/serial/by-id`;
  const stablePaths = (tryRead(() => fs.readdirSync(byId)) ?? []).map((name) => `${byId}/${name}`);
  const names = tryRead(() => fs.readdirSync(`${root}/sys/class/tty`)) ?? [];
  return names.sort(new Intl.Collator("en", { numeric: true }).compare).flatMap((name) => {
    const [path, entry] = [`${root}/dev/${name}`, `${root}/sys/class/tty/${name}`];
    const hardware = tryRead(() => fs.realpathSync(`${entry}/device`));
    // The kernel makes ttyS entries of type 0 for UARTs that are not there.
    const real = hardware ? attribute(entry, "type") !== "0" : name.startsWith("rfcomm");
    if (!real || !fs.existsSync(path)) return [];
    const stablePath = stablePaths.find((link) => tryRead(() => fs.realpathSync(link)) === path);
    return [{ path, stablePath, description: hardware && usbName(hardware) }];
  });
}

function usbName(folder: string): string | undefined {
  for (let depth = 0; depth < USB_DEPTH; depth++, folder = dirname(folder)) {
    const product = attribute(folder, "product");
    if (product) return `${attribute(folder, "manufacturer") ?? ""} ${product}`.trim();
    // This is the device itself, and what lies above it is a hub.
    if (attribute(folder, "idVendor") !== undefined) break;
  }
  return undefined;
}

function attribute(folder: string, name: string): string | undefined {
  return tryRead(() => fs.readFileSync(`${folder}/${name}`, "utf8").trim());
}

function tryRead<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
