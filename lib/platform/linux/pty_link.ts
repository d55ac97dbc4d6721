import fs from "node:fs";
import { AxError } from "../../base/errors.ts";

/** Makes `path` a symbolic link to a pseudo-terminal, until the result is disposed of. */
export function linkPty(path: string, device: string): Disposable {
  clearLeftover(path);
  fs.symlinkSync(device, path);
  const remove = (): void => {
    removeEventListener("unload", remove);
    try {
      if (fs.readlinkSync(path) === device) fs.unlinkSync(path);
    } catch { /* It has gone, or is somebody else's by now. */ }
  };
  // A link that stayed would soon lead to somebody's terminal.
  addEventListener("unload", remove);
  return { [Symbol.dispose]: remove };
}

/** Removes the link of a process that was killed, and nothing else. */
function clearLeftover(path: string): void {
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
