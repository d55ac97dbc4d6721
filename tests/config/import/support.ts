import { parse } from "yaml";
import { importFile } from "../../../lib/config/import/import_file.ts";
import { planStation } from "../../../lib/config/plan.ts";
import { readSettings } from "../../../lib/config/station_file.ts";
import { tempFolder } from "../../support/temp.ts";

export const NODE = "NODECALL=N0CALL-1\nNODEALIAS=HILL\nIPADDRESS=44.128.0.1\n";

/** A block from its lines, which may be written with " | " between them. */
export function block(kind: string, number: number, lines: string) {
  return `${kind}=${number}\n${lines.replaceAll(" | ", "\n")}\nEND${kind}\n`;
}

export const TNC = block("INTERFACE", 1, "TYPE=ASYNC | PROTOCOL=KISS | COM=/dev/ttyUSB0");

/** A node with a port on each channel of one TNC. */
export function radios(...ports: string[]) {
  const blocks = ports.map((lines, i) =>
    block("PORT", i + 1, `INTERFACENUM=1 | CHANNEL=${"ABCDEFGH"[i]} | ${lines}`)
  );
  return NODE + TNC + blocks.join("");
}

/** Imports a file, and checks the result as `ax config check` does. */
export async function imported(
  content: string | Uint8Array,
  beside: Record<string, string> = {},
  name = "XROUTER.CFG",
) {
  using folder = tempFolder();
  for (const [name, text] of Object.entries(beside)) folder.file(name, text);
  const result = await importFile(folder.file(name, content));
  const settings = await readSettings(folder.file("station.yaml", result.text));
  await planStation(settings);
  return {
    ...result,
    settings,
    station: parse(result.text),
    /** The reasons given for the lines that start so. */
    why: (start: string) =>
      result.omissions.filter(({ directive }) => `${directive}`.startsWith(start))
        .map(({ reason }) => reason).join("\n"),
  };
}
