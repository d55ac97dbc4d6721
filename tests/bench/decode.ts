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

/** The fastest run, since other work on the machine only ever adds time. */
async function best(runs: number, command: string[]) {
  const results = [];
  for (let run = 0; run < runs; run++) results.push(await measure(command));
  return results.reduce((a, b) => a.seconds < b.seconds ? a : b);
}

export async function run({ capture }: Record<string, string>) {
  using folder = tempFolder();
  const bytes = capture ? await Deno.readFile(capture) : madeUpCapture(FRAMES);
  const [small, large] = [folder.file("1x.pcap", bytes), folder.file("10x.pcap", bytes)];
  for (let i = 1; i < 10; i++) {
    await Deno.writeFile(large, bytes.subarray(PCAP_HEADER), { append: true });
  }
  console.log(`${capture ?? `${FRAMES} made-up frames`}: ${(bytes.length / 1e6).toFixed(1)} MB`);

  const tshark = async (runs: number, ...flags: string[]) =>
    isInstalled("tshark") ? (await best(runs, ["tshark", "-r", small, ...flags])).seconds : NaN;
  const [summary, json] = [await tshark(RUNS), await tshark(2, "-T", "ek")];
  const shown = (value: number, digits: number) => isNaN(value) ? null : +value.toFixed(digits);

  const table: Record<string, object> = {};
  for (const [format, rival] of Object.entries({ text: summary, tnc2: summary, json })) {
    const decode = [Deno.execPath(), ...AX, "decode", "--format", format];
    const once = await best(RUNS, [...decode, small]);
    const tenfold = await measure([...decode, large]);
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
