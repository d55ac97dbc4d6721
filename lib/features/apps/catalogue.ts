import { statSync } from "node:fs";
import { resolve } from "node:path";
import * as v from "valibot";
import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { suggest } from "../../base/spelling.ts";
import { startApp, type StartedApp } from "../../station/app.ts";
import type { App } from "../../station/station.ts";
import { loadScript } from "../../station/apps/script.ts";
import {
  BRIDGE_SETTINGS,
  CHAT_SETTINGS,
  EXEC_SETTINGS,
  INFO_SETTINGS,
  MAILBOX_SETTINGS,
  NODE_SETTINGS,
} from "../common/app_settings.ts";

/** An app that comes with ax. */
export interface ShippedApp {
  readonly summary: string;
  /** The schema of each setting. The app itself takes its settings as they were written. */
  readonly settings: v.ObjectEntries;
  /** The settings that are paths. {@link loadApp} makes them relative to its base folder. */
  readonly paths: readonly string[];
  /** Whether its start finds faults that the schema cannot, and changes nothing. */
  readonly startsDuringConfigCheck?: boolean;
  load(): Promise<App<never>>;
}

export const SHIPPED_APPS: Readonly<Record<string, ShippedApp>> = {
  echo: {
    summary: "sends back what it gets",
    settings: {},
    paths: [],
    load: async () => (await import("../echo/echo.ts")).echo,
  },
  discard: {
    summary: "takes everything, and sends nothing",
    settings: {},
    paths: [],
    load: async () => (await import("../echo/echo.ts")).discard,
  },
  info: {
    summary: "sends a text, and hangs up",
    settings: INFO_SETTINGS,
    paths: ["file"],
    startsDuringConfigCheck: true,
    load: async () => (await import("../info/info.ts")).info,
  },
  exec: {
    summary: "runs a program for each caller",
    settings: EXEC_SETTINGS,
    paths: ["cwd"],
    startsDuringConfigCheck: true,
    load: async () => (await import("../exec/exec.ts")).exec,
  },
  bridge: {
    summary: "joins each caller to a TCP service",
    settings: BRIDGE_SETTINGS,
    paths: [],
    load: async () => (await import("../bridge/bridge.ts")).bridge,
  },
  mailbox: {
    summary: "keeps private mail and bulletins",
    settings: MAILBOX_SETTINGS,
    paths: ["file"],
    load: async () => (await import("../mail/mailbox.ts")).mailbox,
  },
  chat: {
    summary: "lets callers talk in rooms",
    settings: CHAT_SETTINGS,
    paths: [],
    load: async () => (await import("../chat/chat.ts")).chat,
  },
  node: {
    summary: "lets callers go on to stations, other nodes and apps",
    settings: NODE_SETTINGS,
    paths: ["infofile"],
    startsDuringConfigCheck: true,
    load: async () => (await import("../node/node.ts")).node,
  },
};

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
  const app = await shipped.load() as App;
  return shipped.paths.length === 0 ? app : {
    name: use,
    start: (context): StartedApp =>
      startApp(app, { ...context, settings: rebase(context.settings, shipped, baseFolder) }),
  };
}

function rebase(written: unknown, { settings, paths }: ShippedApp, baseFolder: string): unknown {
  const rebased: Record<string, unknown> = { ...Object(written) };
  for (const key of paths) {
    const path = rebased[key] ?? v.getDefault(settings[key]);
    if (typeof path === "string") rebased[key] = resolve(baseFolder, path);
  }
  return rebased;
}
