import { dirname, resolve } from "node:path";
import * as v from "valibot";
import { messageOf, UsageError } from "../base/errors.ts";
import { printable } from "../base/printable.ts";
import { SettingError, validate } from "../base/schema.ts";
import { readTextFile } from "../base/text_file.ts";
import { isMap } from "../features/common/fields.ts";
import {
  mapSettings,
  parseSettings,
  pluginsSchema,
  type StationFile,
  type StationSettings,
} from "./settings.ts";

/**
 * Reads and checks a station file, and runs its plugins. Its first fault is a `UsageError` with the
 * line and the key.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { readStationFile } from "@ax25/ax/config";
 *
 * const { call, ports } = await readStationFile("station.yaml");
 * await using station = await Station.open({ call, ports: { vhf: ports.vhf } });
 * await station.sendUI("ID", "On the air");
 * ```
 */
export function readStationFile(path: string): Promise<StationFile> {
  return readSettings(path);
}

/** {@link readStationFile} with the features' settings too, whose types are internal. */
export async function readSettings(path: string): Promise<StationSettings> {
  const [text, { YamlFile }] = await Promise.all([readTextFile(path), import("./yaml_file.ts")]);
  // A web page may have put a no-break space after a key, where YAML needs a plain one.
  const file = new YamlFile(path, text.replace(/^([ -]*\w[\w.-]*:)\u00a0/gm, "$1 "));
  try {
    if (!isMap(file.value)) {
      throw new SettingError([], "a station file has lines of keys and values, as in call: N0CALL");
    }
    const folder = dirname(resolve(path));
    await runPlugins(file.value, folder);
    const settings = parseSettings(file.value, folder);
    return mapSettings(
      settings,
      (feature, own) =>
        feature.withOrigins?.(own, (...path) => file.place([feature.name, ...path])) ?? own,
    );
  } catch (cause) {
    if (!(cause instanceof SettingError)) throw cause;
    // The line tells which entry of a list is meant.
    const key = printable(cause.path.filter((key) => typeof key === "string").join("."));
    const parts = [file.place(cause.path), key, cause.problem];
    throw new UsageError(parts.filter(Boolean).join(": "), { cause });
  }
}

async function runPlugins(written: object, folder: string): Promise<void> {
  const { plugins } = validate(v.object({ plugins: pluginsSchema(folder) }), written);
  for (const [index, script] of plugins.entries()) {
    const { loadPlugin } = await import("../station/apps/script.ts");
    await loadPlugin(script).catch((error) => {
      throw new SettingError(["plugins", index], messageOf(error));
    });
  }
}
