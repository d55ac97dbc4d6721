import * as v from "valibot";
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { UsageError } from "../../base/errors.ts";
import { trackImport } from "../../base/lazy_import.ts";
import { printable } from "../../base/printable.ts";
import { suggest } from "../../base/spelling.ts";
import { startApp, type StartedApp } from "../../station/app.ts";
import { loadScript } from "../../station/apps/script.ts";
import type { App } from "../../station/station.ts";
import { bridgeDescriptor } from "../bridge/descriptor.ts";
import { chatDescriptor } from "../chat/descriptor.ts";
import type { AppDescriptor } from "../common/descriptor.ts";
import { discardDescriptor, echoDescriptor } from "../echo/descriptor.ts";
import { execDescriptor } from "../exec/descriptor.ts";
import { infoDescriptor } from "../info/descriptor.ts";
import { mailboxDescriptor } from "../mail/descriptor.ts";
import { nodeDescriptor } from "../node/descriptor.ts";

/** The apps that come with ax, by name. */
export const SHIPPED_APPS: Readonly<Record<string, AppDescriptor>> = Object.fromEntries([
  echoDescriptor,
  discardDescriptor,
  infoDescriptor,
  execDescriptor,
  bridgeDescriptor,
  mailboxDescriptor,
  chatDescriptor,
  nodeDescriptor,
].map((app) => [app.name, app]));

/** Whether `use` is the path of a script, and not the name of an app that ships. */
export function isScript(use: string): boolean {
  return /[./\\]/.test(use);
}

/** The app that ships under a name, or the default export of a script. */
export async function loadApp(use: string, baseFolder: string = "."): Promise<App> {
  if (isScript(use)) return await loadScript(resolve(baseFolder, use));
  if (!Object.hasOwn(SHIPPED_APPS, use)) {
    const script = [`${use}.ts`, use].find((name) =>
      statSync(resolve(baseFolder, name), { throwIfNoEntry: false })?.isFile()
    );
    const hint = script ? `did you mean "./${script}"?` : suggest(use, Object.keys(SHIPPED_APPS));
    throw new UsageError(`no app is named "${printable(use)}"; ${hint}`);
  }
  const shipped = SHIPPED_APPS[use];
  // Each of them checks its own settings.
  const app = await trackImport(shipped.load()) as App;
  return !shipped.paths ? app : {
    name: use,
    start: (context): StartedApp =>
      startApp(app, { ...context, settings: rebase(context.settings, shipped, baseFolder) }),
  };
}

function rebase(
  written: unknown,
  { settings, paths = [] }: AppDescriptor,
  baseFolder: string,
): unknown {
  const rebased: Record<string, unknown> = { ...Object(written) };
  for (const key of paths) {
    const path = rebased[key] ?? v.getDefault(settings[key]);
    if (typeof path === "string") rebased[key] = resolve(baseFolder, path);
  }
  return rebased;
}
