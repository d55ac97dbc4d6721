import fs from "node:fs";
import type { ByteStream } from "../../base/streams.ts";
import { connectLocal } from "./local_sockets.ts";

/** Folders that every user may write to. A systemd service often has a /tmp of its own. */
const SOCKET_FOLDERS = ["/run/lock", "/tmp"];
const OWNER = 0o600;
const GROUP = 0o060;
const OTHERS = 0o006;

/** A socket on which the holder of a device waits for other processes. */
export interface SharingSocket {
  readonly listener: { accept(): Promise<ByteStream>; close(): void };
  /** Removes the socket's name. */
  withdraw(): void;
}

/** A device goes by its number, so that all its names lead to the same sockets. */
function prefixOf(device: fs.Stats): string {
  return `ax-device-${device.rdev}-`;
}

function grants({ mode }: fs.Stats, readAndWrite: number): boolean {
  return (mode & readAndWrite) === readAndWrite;
}

/** Makes a socket that only those who may open the device can connect to. */
export function publish(
  device: fs.Stats,
  folders: readonly string[] = SOCKET_FOLDERS,
): SharingSocket {
  const [folder, ...others] = folders;
  try {
    return publishIn(folder, device);
  } catch (error) {
    if (others.length === 0) throw error;
    return publish(device, others);
  }
}

function publishIn(folder: string, device: fs.Stats): SharingSocket {
  // The socket stays out of reach until it has its permissions.
  const hidden = Deno.makeTempDirSync({ dir: folder, prefix: ".ax-" });
  let listener: Deno.UnixListener | undefined;
  try {
    fs.chmodSync(hidden, 0o700);
    const socket = `${hidden}/socket`;
    listener = Deno.listen({ transport: "unix", path: socket });
    const inGroup = attempt(() => fs.chownSync(socket, Deno.uid() || device.uid, device.gid));
    const forGroup = inGroup && grants(device, GROUP) ? GROUP : 0;
    fs.chmodSync(socket, OWNER | (grants(device, GROUP | OTHERS) ? GROUP | OTHERS : forGroup));
    // The random part keeps another user from creating the name first.
    const path = `${folder}/${prefixOf(device)}${Deno.pid}-${crypto.randomUUID().slice(0, 8)}`;
    fs.renameSync(socket, path);
    return { listener, withdraw: (): void => void attempt(() => fs.unlinkSync(path)) };
  } catch (error) {
    listener?.close();
    throw error;
  } finally {
    fs.rmSync(hidden, { recursive: true, force: true });
  }
}

/** Connects to the process that holds the device, if one does. */
export async function findHolder(
  device: fs.Stats,
  folders: readonly string[] = SOCKET_FOLDERS,
): Promise<(ByteStream & Disposable) | undefined> {
  for (const folder of folders) {
    let names: string[] = [];
    attempt(() => names = fs.readdirSync(folder));
    for (const name of names.filter((each) => each.startsWith(prefixOf(device)))) {
      const path = `${folder}/${name}`;
      const socket = fs.lstatSync(path, { throwIfNoEntry: false });
      if (!socket?.isSocket() || !ownerMayOpen(socket, device)) continue;
      const holder = await connectLocal(path);
      if (holder) return holder;
    }
  }
  return undefined;
}

/** Whether the socket's owner may open the device. Its group proves membership, as chown needs it. */
function ownerMayOpen(socket: fs.Stats, device: fs.Stats): boolean {
  return [0, Deno.uid(), device.uid].includes(socket.uid) || grants(device, OTHERS) ||
    socket.gid === device.gid && grants(device, GROUP);
}

function attempt(action: () => unknown): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}
