import { printable } from "../../lib/base/printable.ts";
import { alignColumns } from "../../lib/base/format.ts";
import { listSerialDevices } from "../../lib/platform/serial_devices.ts";
import { TEXT_OR_JSON_FLAG, type TypedCommand } from "../command_line/command.ts";
import { say } from "../common/messages.ts";

export const command: TypedCommand<[], { format: "text" | "json" }> = {
  description: "list the serial devices that a TNC could be on",
  flags: { format: TEXT_OR_JSON_FLAG },
  examples: {
    "Find the TNC": "ax ports",
    "The names that stay the same when devices are plugged in again":
      "ax ports --format json | jq -r '.stablePath // .path'",
  },
  async run({ format }): Promise<void> {
    const devices = await listSerialDevices();
    if (devices.length === 0) return say("no serial devices found; is the TNC plugged in?");
    const rows = devices.map((
      { path, description = "", stablePath = "" },
    ) => [path, description, stablePath]);
    const lines = format === "json"
      ? devices.map((device) => JSON.stringify(device))
      : alignColumns(rows).map(printable);
    console.log(lines.join("\n"));
  },
};
