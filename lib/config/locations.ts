import { existsSync } from "node:fs";
import { join } from "node:path";
import { defaultConfigFolder } from "../platform/paths.ts";

export function defaultStationFile(): string {
  return join(defaultConfigFolder(), "station.yaml");
}

/** The station file that was named, or else the one in `AX_CONFIG`, or else the user's, if any. */
export function findStationFile(named?: string): string | undefined {
  const usual = defaultStationFile();
  return named ?? (Deno.env.get("AX_CONFIG") || (existsSync(usual) ? usual : undefined));
}
