// How soon ax has sent one beacon over TCP, from source and as the npm package, beside an empty
// Deno script. All are whole processes. --runs=N sets how often each is run.
import { build } from "../../cli/package/build.ts";
import { AX, run as runProgram } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";
import { modem } from "../support/tnc.ts";

export async function run({ runs = "40" }: Record<string, string>) {
  using folder = tempFolder();
  using listener = modem();
  const job = ["beacon", listener.url, "Hi", "--call", "N0CALL"];
  const hear = async () => {
    const chunks = await Array.fromAsync((await listener.accept()).readable);
    if (chunks.length === 0) throw new Error("the beacon sent nothing");
  };
  const dist = folder.file("node_modules/@ax25/ax/dist");
  await build(dist);
  Deno.mkdirSync(folder.file("node_modules/deno"));
  const deno = folder.file("node_modules/deno/deno");
  Deno.symlinkSync(Deno.execPath(), deno);
  const bare = [deno, "run", "-A", "--no-config"];
  const commands = Object.entries({
    "an empty script": [...bare, folder.file("empty.js", "\n")],
    "a script that sets a timer": [...bare, folder.file("timer.js", "setTimeout(() => {});")],
    "a beacon, from a clone": [deno, ...AX, ...job],
    "a beacon, installed with npm": [`${dist}/ax`, ...job],
  });

  // The fastest run of each counts, since other work only ever adds time.
  const fastest = commands.map(() => Infinity);
  for (let run = 0; run < Number(runs); run++) {
    for (const [i, [name, [program, ...args]]] of commands.entries()) {
      const start = performance.now();
      const [{ code, stderr }] = await Promise.all([
        runProgram(program, args),
        args.includes("beacon") && hear(),
      ]);
      if (code !== 0) throw new Error(`${name} failed:\n${stderr}`);
      fastest[i] = Math.min(fastest[i], performance.now() - start);
    }
  }
  console.table(Object.fromEntries(commands.map(([name], i) => [name, {
    "ms": Math.round(fastest[i]),
    "ratio": +(fastest[i] / fastest[0]).toFixed(2),
  }])));
}
