import fs from "node:fs";
import { AxError, codeOf } from "../../base/errors.ts";
import type { ByteStream } from "../../base/streams.ts";
import { bindLinux, checked, cString, O_CLOEXEC, O_NONBLOCK } from "../unix/libc.ts";
import { makeRaw, readTermios } from "../unix/tty.ts";
import { Descriptor } from "./descriptor.ts";

const c = bindLinux({
  unlockpt: { parameters: ["i32"], result: "i32" },
  ptsname: { parameters: ["i32"], result: "pointer" },
  tcflush: { parameters: ["i32", "i32"], result: "i32" },
  inotify_init1: { parameters: ["i32"], result: "i32" },
  inotify_add_watch: { parameters: ["i32", "buffer", "u32"], result: "i32" },
});

const TCIFLUSH = 0;
const IN_OPEN = 0x20;
const C_LFLAG_OFFSET = 12;
const ECHO = 0o10;

/** One pseudo-terminal, and what tells us that it has been opened. */
interface Pair extends Disposable {
  readonly master: Descriptor;
  readonly device: string;
  readonly openings: Descriptor;
}

/** A pseudo-terminal at a path, which programs open as a serial device, one after another. */
export class Pty implements Disposable {
  readonly #path: string;
  #pair: Pair | undefined;
  #mayHoldOutput = false;

  constructor(path: string) {
    this.#path = path;
    this.#pair = openPair(path);
  }

  /** Waits until a program has it open. The stream ends when that program has closed it. */
  async accept(signal: AbortSignal): Promise<ByteStream> {
    while (true) {
      this.#dropUnreadOutput();
      const { master, openings } = this.#pair ??= openPair(this.#path);
      // A program may have written and left already.
      if (!master.isHungUp || master.isReadable) return this.#stream(master);
      await openings.read(new Uint8Array(1024), signal);
    }
  }

  [Symbol.dispose](): void {
    this.#pair?.[Symbol.dispose]();
    this.#pair = undefined;
  }

  #stream(master: Descriptor): ByteStream {
    const closed = new AbortController();
    this.#mayHoldOutput = true;
    return {
      read: (buffer) => master.read(buffer, closed.signal).then((n) => n || null, () => null),
      async write(bytes): Promise<number> {
        // Failing would lose what a program wrote before it left.
        if (master.isHungUp) return bytes.length;
        stopEcho(master);
        return await master.write(bytes, closed.signal).catch((error) => {
          closed.signal.throwIfAborted();
          return codeOf(error) === "EAGAIN" ? bytes.length : Promise.reject(error);
        });
      },
      close: (): void => {
        closed.abort();
        this.#dropUnreadOutput();
      },
    };
  }

  /** Drops what the last program left unread, so that the next does not get stale frames. */
  #dropUnreadOutput(): void {
    const pair = this.#pair;
    if (!this.#mayHoldOutput || !pair?.master.isHungUp) return;
    try {
      using slave = Descriptor.open(pair.device);
      c.tcflush(slave.fd, TCIFLUSH);
    } catch {
      // A program that asked for exclusive use has locked it for good, so another takes its place.
      if (pair.master.isReadable) return;
      this[Symbol.dispose]();
      try {
        this.#pair = openPair(this.#path);
      } catch { /* The next accept tries again, and reports it. */ }
    }
    this.#mayHoldOutput = false;
  }
}

function openPair(path: string): Pair {
  using made = new DisposableStack();
  const master = made.use(Descriptor.open("/dev/ptmx"));
  checked(c.unlockpt(master.fd));
  const device = Deno.UnsafePointerView.getCString(c.ptsname(master.fd)!);
  fs.chmodSync(device, 0o600);
  stopEcho(master);
  // The master shows a hang-up only after its other end has been opened once.
  Descriptor.open(device).close();
  const openings = made.use(new Descriptor(checked(c.inotify_init1(O_NONBLOCK | O_CLOEXEC))));
  checked(c.inotify_add_watch(openings.fd, cString(device), IN_OPEN));
  made.use(linkPty(path, device));
  const kept = made.move();
  return { master, device, openings, [Symbol.dispose]: (): void => kept.dispose() };
}

/** Makes the line raw if it echoes, or all that is heard would come back to be transmitted. */
function stopEcho({ fd }: Descriptor): void {
  if (readTermios(fd)[C_LFLAG_OFFSET] & ECHO) makeRaw(fd);
}

/** Makes `path` a symbolic link to a pseudo-terminal, until the result is disposed of. */
function linkPty(path: string, device: string): Disposable {
  removeStaleLink(path);
  fs.symlinkSync(device, path);
  const remove = (): void => {
    removeEventListener("unload", remove);
    try {
      if (fs.readlinkSync(path) === device) fs.unlinkSync(path);
    } catch { /* It has gone, or is somebody else's by now. */ }
  };
  // The number is reused, so a link left behind would point to someone's terminal.
  addEventListener("unload", remove);
  return { [Symbol.dispose]: remove };
}

/** Removes the link of a process that was killed, and nothing else. */
function removeStaleLink(path: string): void {
  const link = fs.lstatSync(path, { throwIfNoEntry: false });
  if (!link) return;
  if (!link.isSymbolicLink() || !/^\/dev\/pts\/\d+$/.test(fs.readlinkSync(path))) {
    throw new AxError("something else has that name; remove it, or choose another path");
  }
  // Numbers are used again, so a pseudo-terminal that is newer than the link is not the link's.
  const device = fs.statSync(path, { throwIfNoEntry: false });
  if (device && device.ctimeMs <= link.ctimeMs) {
    throw new AxError("another program has a pseudo-terminal there; choose another path");
  }
  fs.unlinkSync(path);
}
