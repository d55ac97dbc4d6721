// deno task bench [NAME...] [--OPTION=VALUE...] runs the named benchmarks, or all of them.
import { cpus } from "node:os";
import { suggest } from "../../lib/core/spelling.ts";

interface Benchmark {
  /** Prints its own results. */
  run(options: Record<string, string>): Promise<void>;
}

const BENCHMARKS: Record<string, () => Promise<Benchmark>> = {
  decode: () => import("./decode.ts"),
  goodput: () => import("./goodput.ts"),
};

const known = Object.keys(BENCHMARKS);
const names = Deno.args.filter((arg) => !arg.startsWith("--"));
const options = Object.fromEntries(
  Deno.args.filter((arg) => arg.startsWith("--")).map((arg) => arg.slice(2).split(/=(.*)/)),
);

const unknown = names.find((name) => !known.includes(name));
if (unknown) {
  console.error(`"${unknown}" is not a benchmark; ${suggest(unknown, known)}`);
  Deno.exit(2);
}

console.log(`Deno ${Deno.version.deno} on ${cpus().length} cores of ${cpus()[0].model}`);
for (const name of names.length > 0 ? names : known) {
  console.log(`\n== ${name}`);
  await (await BENCHMARKS[name]()).run(options);
}
