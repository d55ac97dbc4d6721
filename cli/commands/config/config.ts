import { defaultStationFile, findStationFile } from "../../../lib/config/locations.ts";
import { UsageError } from "../../../lib/base/errors.ts";
import type { Command, TypedCommand } from "../../command_line/command.ts";
import type { ImportFlags } from "./import.ts";
import { CALL_FLAG, CONFIG_FLAG } from "../../common/station_options.ts";

const checkCommand: TypedCommand<[file: string | undefined], { config?: string; call?: string }> = {
  description: "check a station file and load its apps, without opening any port",
  operands: { "[file]": "the same as --config" },
  flags: { config: CONFIG_FLAG, call: CALL_FLAG },
  run: (file, { config, call }) => check(file ?? config, call),
};

const importCommand: TypedCommand<[file: string], ImportFlags> = {
  description: "translate an XROUTER.CFG, or Linux's axports, into a station file",
  operands: { "<file>": "ACCESS.SYS and USERPASS.SYS are read from its folder" },
  flags: {
    output: { short: "-o", value: "<file>", help: "write this file, and not standard output" },
    force: { help: "replace that file if it exists" },
  },
  run: async (file, flags) => (await import("./import.ts")).runImport(file, flags),
};

export const command: Command = {
  description: "check, import or describe a station file, or hash a password for it",
  examples: {
    "Check before a reload": "ax config check station.yaml",
    "Move from XRouter": "ax config import XROUTER.CFG --output station.yaml",
    "Make an entry for logins": "ax config password N0CALL",
    "Get completion in an editor": "ax config schema > station.schema.json",
  },
  subcommands: {
    check: checkCommand,
    import: importCommand,
    password: {
      description: "ask for a password, and print its hash for the station file's logins",
      operands: { "[name]": "the login's name, to print a whole entry" },
      run: password,
    },
    schema: { description: "print the station file's JSON Schema", run: schema },
  },
};

async function schema(): Promise<void> {
  const { stationJsonSchema } = await import("../../../lib/config/json_schema.ts");
  console.log(JSON.stringify(stationJsonSchema(), undefined, 2));
}

async function password(name: string | undefined): Promise<void> {
  const [{ hashOfNewPassword }, { loginName }, { validate }] = await Promise.all([
    import("../../terminal/password.ts"),
    import("../../../lib/servers/schema.ts"),
    import("../../../lib/base/schema.ts"),
  ]);
  const key = name === undefined ? "" : `${validate(loginName, name)}: `;
  console.log(key + await hashOfNewPassword());
}

async function check(named: string | undefined, call: string | undefined): Promise<void> {
  const config = findStationFile(named);
  if (config === undefined) {
    throw new UsageError(`there is no station file: name one, or write ${defaultStationFile()}`);
  }
  const [{ serveSettings }, { labelOf, planStation }] = await Promise.all([
    import("../../common/serve_settings.ts"),
    import("../../../lib/config/plan.ts"),
  ]);
  const plan = await planStation(await serveSettings([], { config, call }));
  const labels = new Set(plan.map(labelOf));
  console.log(`${config} is valid, and runs ${[...labels].join(", ")}`);
}
