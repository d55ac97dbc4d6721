import type { Command } from "@commander-js/extra-typings";
import { defaultStationFile, findStationFile } from "../lib/config/locations.ts";
import { UsageError } from "../lib/core/errors.ts";
import { examples } from "./messages.ts";
import { callOption, configOption } from "./station_options.ts";

export function register(program: Command): void {
  const config = program.command("config")
    .description("check the station file, or describe it to an editor")
    .addHelpText(
      "after",
      examples({
        "Check before a reload": "ax config check station.yaml",
        "Get completion in an editor": "ax config schema > station.schema.json",
      }),
    );
  config.command("check")
    .description("check a station file and load its apps, without opening any port")
    .argument("[file]", "the same as --config")
    .addOption(configOption())
    .addOption(callOption())
    .action((file, flags) => check(file ?? flags.config, flags.call));
  config.command("schema")
    .description("print the station file's JSON Schema")
    .action(async (): Promise<void> => {
      const { stationJsonSchema } = await import("../lib/config/json_schema.ts");
      console.log(JSON.stringify(stationJsonSchema(), undefined, 2));
    });
}

async function check(named: string | undefined, call: string | undefined): Promise<void> {
  const config = findStationFile(named);
  if (config === undefined) {
    throw new UsageError(`there is no station file: name one, or write ${defaultStationFile()}`);
  }
  const [{ serveSettings }, { planStation }] = await Promise.all([
    import("./serve_settings.ts"),
    import("../lib/config/plan.ts"),
  ]);
  const plan = await planStation(await serveSettings([], { config, call }));
  const labels = new Set(plan.map(({ part, piece }) => part.label(piece)));
  console.log(`${config} is valid, and runs ${[...labels].join(", ")}`);
}
