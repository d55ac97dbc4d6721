import { homedir } from "node:os";
import { isAbsolute, join, resolve } from "node:path";

/** Whether serial devices are named by paths. Windows has names such as `COM3`. */
export const DEVICES_ARE_FILES: boolean = Deno.build.os !== "windows";

/** Where the user's station file is, unless another is named. */
export function defaultConfigFolder(): string {
  return userFolder("XDG_CONFIG_HOME", "APPDATA", ".config");
}

/** Where the user's stations keep their data, unless another folder is named. */
export function defaultDataFolder(): string {
  return userFolder("XDG_DATA_HOME", "LOCALAPPDATA", ".local/share");
}

/** Puts the user's home folder in place of a leading `~`. */
export function expandHome(path: string): string {
  return /^~(\/|$)/.test(path) ? homedir() + path.slice(1) : path;
}

/** The folder for ax inside one of the user's, which the XDG variable names if it is set. */
function userFolder(variable: string, onWindows: string, inHome: string): string {
  const named = [variable, ...Deno.build.os === "windows" ? [onWindows] : []]
    .map((name) => Deno.env.get(name) ?? "").find(isAbsolute);
  return join(named ?? join(homedir(), inHome), "ax");
}

/** The full path of one that was written in `folder`, or that starts with `~/`. */
export function resolvePath(folder: string, path: string): string {
  return resolve(folder, expandHome(path));
}
