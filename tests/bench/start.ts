// How soon ax has done a small job, from source and as the npm package, beside an empty Deno.
// It reads /proc, and so needs Linux.
import { build } from "../../cli/package/build.ts";
import manifest from "../../deno.json" with { type: "json" };
import { AX } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";

const JOB = ["beacon", "sim:", "Hi", "--dry-run"];

/** Of all the children that have ended, in milliseconds. */
function childrensCpuTime() {
  const fields = Deno.readTextFileSync("/proc/self/stat").split(") ")[1].split(" ");
  return (Number(fields[13]) + Number(fields[14])) * 10;
}

export async function run({ runs = "30" }: Record<string, string>) {
  using folder = tempFolder();
  const dist = folder.file("node_modules/@ax25/ax/dist");
  await build(dist);
  Deno.mkdirSync(folder.file("node_modules/deno"));
  const deno = folder.file("node_modules/deno/deno");
  Deno.symlinkSync(Deno.execPath(), deno);
  // V8 rejects code that was cached under other flags, so these are the launcher's.
  const flags = manifest.tasks.ax.split(" ").filter((word) => word.startsWith("-"));
  const bundle = ["run", ...flags, "--config", `${dist}/deno.json`, `${dist}/cli/main.js`];
  const commands = Object.entries({
    "empty Deno": [deno, "run", "--no-config", folder.file("empty.js", "\n")],
    "source": [deno, ...AX, ...JOB],
    "bundle": [deno, ...bundle, ...JOB],
    "bundle, by the launcher": [`${dist}/ax`, ...JOB],
  });

  // The fastest run of each counts, since other work only ever adds time.
  const fastest = commands.map(() => Infinity);
  const cpu = commands.map(() => 0);
  for (let run = 0; run < Number(runs); run++) {
    for (const [i, [name, [program, ...args]]] of commands.entries()) {
      const [cpuBefore, start] = [childrensCpuTime(), performance.now()];
      const { success } = new Deno.Command(program, { args, stderr: "inherit" }).outputSync();
      if (!success) throw new Error(`${name} failed`);
      fastest[i] = Math.min(fastest[i], performance.now() - start);
      cpu[i] += (childrensCpuTime() - cpuBefore) / Number(runs);
    }
  }
  console.table(Object.fromEntries(commands.map(([name], i) => [name, {
    "ms": Math.round(fastest[i]),
    "ratio": +(fastest[i] / fastest[0]).toFixed(2),
    "mean CPU (ms)": Math.round(cpu[i]),
    "CPU ratio": +(cpu[i] / cpu[0]).toFixed(2),
  }])));
}
