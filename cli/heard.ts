import type { Command } from "@commander-js/extra-typings";
import { defaultDataFolder } from "../lib/config/locations.ts";
import { printable } from "../lib/core/printable.ts";
import { type Heard, readHeard } from "../lib/services/heard.ts";
import { heardRecord } from "../lib/services/heard_record.ts";
import { examples, say } from "./messages.ts";
import { oneOf } from "./output_options.ts";
import {
  configOption,
  dataOption,
  isPortName,
  nameForUrl,
  StationChoices,
} from "./station_options.ts";

interface HeardFlags {
  format?: "text" | "json";
  config?: string;
  data?: string;
}

export function register(program: Command): void {
  program.command("heard")
    .description("list the stations that ax serve has heard, the latest first")
    .argument("[port...]", "show only these ports")
    .option("-f, --format <format>", "text or json", oneOf("a format", ["text", "json"] as const))
    .addOption(configOption())
    .addOption(dataOption())
    .addHelpText(
      "after",
      examples({
        "Who was on last": "ax heard | head",
        "The callsigns heard on one port": "ax heard vhf --format json | jq -r .call",
      }),
    )
    .action(heard);
}

async function heard(wheres: string[], flags: HeardFlags): Promise<void> {
  const folder = flags.data ?? (await new StationChoices(flags).file())?.data ??
    defaultDataFolder();
  const ports = wheres.map((where) => isPortName(where) ? where : nameForUrl(where));
  const list = readHeard(folder).filter(({ port }) => ports.length === 0 || ports.includes(port));
  if (list.length === 0) {
    const where = ports.length > 0 ? ` on ${ports.join(", ")}` : "";
    return say(`nothing has been heard${where} by an ax serve that keeps its data in ${folder}`);
  }
  console.log((flags.format === "json" ? list.map(asJson) : asTable(list)).join("\n"));
}

function asJson(station: Heard): string {
  return JSON.stringify(heardRecord(station));
}

function asTable(list: readonly Heard[]): string[] {
  const rows = [
    ["CALL", "PORT", "LAST HEARD", "FRAMES", "VIA"],
    ...list.map(({ call, port, last, frames, via }) => [
      call,
      port,
      new Date(last).toISOString().replace(/\.\d+/, ""),
      `${frames}`,
      via,
    ]),
  ];
  const widths = rows[0].map((_, i) =>
    rows.reduce((most, row) => Math.max(most, row[i].length), 0)
  );
  return rows.map((row) =>
    printable(row.map((cell, i) => cell.padEnd(widths[i])).join("  ").trimEnd())
  );
}
