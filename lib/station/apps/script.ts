import { realpathSync, statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { fileError, messageOf, UsageError } from "../../base/errors.ts";
import { isApp } from "../app.ts";
import type { App } from "../station.ts";

/** When each script had last been changed, as it was first loaded. */
const firstVersions = new Map<string, number>();

/** The default export of a module. One that has been changed since is loaded anew. */
export async function loadScript(path: string): Promise<App> {
  const url = pathToFileURL(path);
  const version = versionOf(path);
  if (!firstVersions.has(path)) firstVersions.set(path, version);
  if (firstVersions.get(path) !== version) url.search = `${version}`;
  const { default: app } = await importScript(url, path);
  if (isApp(app)) return app;
  const fault = app === undefined ? "has no default export" : "exports something that is no app";
  throw new UsageError(`${path} ${fault}; write: export default async function (caller) { ... }`);
}

/** Runs a script for what it registers. It runs once in a process, even if it has changed. */
export async function loadPlugin(path: string): Promise<void> {
  // This gives a missing file a plain error.
  versionOf(path);
  await importScript(pathToFileURL(realpathSync(path)), path);
}

function importScript(url: URL, path: string): Promise<{ default?: unknown }> {
  return import(url.href).catch((cause) => {
    throw new UsageError(`cannot load ${path}: ${inOneLine(cause)}`, { cause });
  });
}

function versionOf(path: string): number {
  try {
    const stats = statSync(path);
    if (stats.isFile()) return stats.mtimeMs;
    throw new UsageError("it is not a file");
  } catch (error) {
    throw new UsageError(fileError("read", path, error).message, { cause: error });
  }
}

/** The first line of an error, and the place that it names. */
function inOneLine(error: unknown): string {
  const [first] = stripVTControlCharacters(messageOf(error)).split("\n");
  const trace = stripVTControlCharacters(error instanceof Error ? error.stack ?? "" : "");
  const place = /file:\/\/\S*\/([^/\s?]+)(?:\?[\d.]+)?(:\d+:\d+)/.exec(trace);
  return place ? `${first.replace(/ at file:\S+$/, "")} (${place[1]}${place[2]})` : first;
}
