import type { Command } from "@commander-js/extra-typings";
import { defaultStationFile, findStationFile } from "../lib/config/locations.ts";
import { UsageError } from "../lib/core/errors.ts";
import { examples } from "./messages.ts";
import { callOption, configOption } from "./station_options.ts";

export function register(program: Command): void {
  const config = program.command("config")
    .description("check, import or describe a station file, or hash a password for it")
    .addHelpText(
      "after",
      examples({
        "Check before a reload": "ax config check station.yaml",
        "Move from XRouter": "ax config import XROUTER.CFG --output station.yaml",
        "Make an entry for logins": "ax config password N0CALL",
        "Get completion in an editor": "ax config schema > station.schema.json",
      }),
    );
  config.command("check")
    .description("check a station file and load its apps, without opening any port")
    .argument("[file]", "the same as --config")
    .addOption(configOption())
    .addOption(callOption())
    .action((file, flags) => check(file ?? flags.config, flags.call));
  config.command("import")
    .description("translate an XROUTER.CFG, or Linux's axports, into a station file")
    .argument("<file>", "ACCESS.SYS and USERPASS.SYS are read from its folder")
    .option("-o, --output <file>", "write this file, and not standard output")
    .option("--force", "replace that file if it exists")
    .action(async (file, flags) => (await import("./config_import.ts")).runImport(file, flags));
  config.command("password")
    .description("ask for a password, and print its hash for the station file's logins")
    .argument("[name]", "the login's name, to print a whole entry")
    .action(password);
  config.command("schema")
    .description("print the station file's JSON Schema")
    .action(async (): Promise<void> => {
      const { stationJsonSchema } = await import("../lib/config/json_schema.ts");
      console.log(JSON.stringify(stationJsonSchema(), undefined, 2));
    });
}

async function password(name: string | undefined): Promise<void> {
  const [{ hashOfNewPassword }, { loginName }, { validate }] = await Promise.all([
    import("./password.ts"),
    import("../lib/config/listen_schema.ts"),
    import("../lib/core/schema.ts"),
  ]);
  const key = name === undefined ? "" : `${validate(loginName, name)}: `;
  console.log(key + await hashOfNewPassword());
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
