import { defaultDataFolder } from "../../lib/platform/paths.ts";
import { printable } from "../../lib/base/printable.ts";
import { alignColumns } from "../../lib/base/format.ts";
import { readHeard } from "../../lib/features/heard/heard.ts";
import { type Heard, heardRecord } from "../../lib/features/heard/table.ts";
import { TEXT_OR_JSON_FLAG, type TypedCommand } from "../command_line/command.ts";
import { say } from "../common/messages.ts";
import {
  CONFIG_FLAG,
  DATA_FLAG,
  isPortName,
  nameForUrl,
  StationChoices,
} from "../common/station_options.ts";

interface HeardFlags {
  format: "text" | "json";
  config?: string;
  data?: string;
}

export const command: TypedCommand<[ports: string[]], HeardFlags> = {
  description: "list the stations that ax serve has heard, the latest first",
  operands: { "[port...]": "show only these ports" },
  flags: { format: TEXT_OR_JSON_FLAG, config: CONFIG_FLAG, data: DATA_FLAG },
  examples: {
    "Who was on last": "ax heard | head",
    "The callsigns heard on one port": "ax heard vhf --format json | jq -r .call",
  },
  run: heard,
};

async function heard(portArgs: string[], flags: HeardFlags): Promise<void> {
  const folder = flags.data ?? (await new StationChoices(flags).file())?.data ??
    defaultDataFolder();
  const ports = portArgs.map((where) => isPortName(where) ? where : nameForUrl(where));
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
  return alignColumns(rows).map(printable);
}
