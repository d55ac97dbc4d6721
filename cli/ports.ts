import { type Command, Option } from "@commander-js/extra-typings";
import { printable } from "../lib/core/printable.ts";
import { listSerialDevices } from "../lib/interfaces/serial/list.ts";
import { examples, say } from "./messages.ts";

export function register(program: Command): void {
  program.command("ports")
    .description("list the serial devices that a TNC could be on")
    .addOption(
      new Option("-f, --format <format>", "what to write").choices(["text", "json"]).default(
        "text",
      ),
    )
    .addHelpText(
      "after",
      examples({
        "Find the TNC": "ax ports",
        "The names that stay the same when devices are plugged in again":
          "ax ports --format json | jq -r .stablePath",
      }),
    )
    .action(async ({ format }): Promise<void> => {
      const devices = await listSerialDevices();
      if (devices.length === 0) say("no serial devices found; is the TNC plugged in?");
      const width = Math.max(0, ...devices.map(({ path }) => path.length));
      for (const device of devices) {
        const columns = [device.path.padEnd(width), device.description, device.stablePath];
        const row = printable(columns.filter(Boolean).join("  ").trimEnd());
        console.log(format === "json" ? JSON.stringify(device) : row);
      }
    });
}
