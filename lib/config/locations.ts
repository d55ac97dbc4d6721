import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { isAbsolute, join, resolve } from "node:path";

/** The folder for ax inside one of the user's, which the XDG variable names if it is set. */
function userFolder(variable: string, onWindows: string, inHome: string): string {
  const named = [variable, ...Deno.build.os === "windows" ? [onWindows] : []]
    .map((name) => Deno.env.get(name) ?? "").find(isAbsolute);
  return join(named ?? join(homedir(), inHome), "ax");
}

export function defaultStationFile(): string {
  return join(userFolder("XDG_CONFIG_HOME", "APPDATA", ".config"), "station.yaml");
}

export function defaultDataFolder(): string {
  return userFolder("XDG_DATA_HOME", "LOCALAPPDATA", ".local/share");
}

/** The station file that was named, or else the one in `AX_CONFIG`, or else the user's, if any. */
export function findStationFile(named?: string): string | undefined {
  const usual = defaultStationFile();
  return named ?? (Deno.env.get("AX_CONFIG") || (existsSync(usual) ? usual : undefined));
}

/** The full path of one that was written in `folder`, or that starts with `~/`. */
export function resolvePath(folder: string, path: string): string {
  return resolve(folder, /^~(\/|$)/.test(path) ? homedir() + path.slice(1) : path);
}
