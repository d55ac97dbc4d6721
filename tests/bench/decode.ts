// How fast ax decode is beside tshark, and how much memory it takes. --capture=FILE.pcap measures
// that file in place of a made-up one.
import { AX } from "../support/command.ts";
import { isInstalled } from "../support/needs.ts";
import { tempFolder } from "../support/temp.ts";
import { madeUpCapture } from "./traffic.ts";

const FRAMES = 300_000;
const RUNS = 5;
const PCAP_HEADER = 24;

/** The wall time and, where GNU time can tell, the peak memory of a whole process. */
async function measure(command: string[]) {
  const [program, ...args] = isInstalled("time") ? ["time", "-f", "%M", ...command] : command;
  const start = performance.now();
  const { success, stderr } = await new Deno.Command(program, { args, stdout: "null" }).output();
  const seconds = (performance.now() - start) / 1000;
  const messages = new TextDecoder().decode(stderr);
  if (!success) throw new Error(`${command.join(" ")} failed:\n${messages}`);
  return { seconds, mebibytes: Number(/^\d+$/m.exec(messages)?.[0]) / 1024 };
}

/** The fastest run of each, since other work only ever adds time. Taking turns shares that out. */
async function best(runs: number, commands: string[][]) {
  const fastest = commands.map(() => ({ seconds: Infinity, mebibytes: NaN }));
  for (let run = 0; run < runs; run++) {
    for (const [i, command] of commands.entries()) {
      const result = await measure(command);
      if (result.seconds < fastest[i].seconds) fastest[i] = result;
    }
  }
  return fastest;
}

export async function run({ capture }: Record<string, string>) {
  using folder = tempFolder();
  const bytes = capture ? await Deno.readFile(capture) : madeUpCapture(FRAMES);
  const [small, large] = [folder.file("1x.pcap", bytes), folder.file("10x.pcap", bytes)];
  for (let i = 1; i < 10; i++) {
    await Deno.writeFile(large, bytes.subarray(PCAP_HEADER), { append: true });
  }
  console.log(`${capture ?? `${FRAMES} made-up frames`}: ${(bytes.length / 1e6).toFixed(1)} MB`);

  const formats = ["text", "tnc2", "json"];
  const decode = (
    format: string,
    file: string,
  ) => [Deno.execPath(), ...AX, "decode", "--format", format, file];
  const tshark = (...flags: string[]) =>
    isInstalled("tshark") ? [["tshark", "-r", small, ...flags]] : [];
  const results = await best(RUNS, [
    ...formats.map((format) => decode(format, small)),
    ...tshark(),
  ]);
  const [json] = await best(2, tshark("-T", "ek"));
  const shown = (value: number, digits: number) => isNaN(value) ? null : +value.toFixed(digits);

  const table: Record<string, object> = {};
  for (const [i, format] of formats.entries()) {
    const once = results[i];
    const rival = (format === "json" ? json : results[formats.length])?.seconds ?? NaN;
    const tenfold = await measure(decode(format, large));
    table[format] = {
      "ax (s)": shown(once.seconds, 2),
      "tshark (s)": shown(rival, 2),
      "ratio": shown(once.seconds / rival, 3),
      "peak (MiB)": shown(once.mebibytes, 0),
      "10x (s)": shown(tenfold.seconds, 2),
      "10x peak (MiB)": shown(tenfold.mebibytes, 0),
    };
  }
  console.table(table);
  if (!isInstalled("tshark") || !isInstalled("time")) console.log("null: install tshark and time");
}
