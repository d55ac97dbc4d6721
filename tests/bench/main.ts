// deno task bench [NAME...] [--OPTION=VALUE...] runs the named benchmarks, or all of them.
// A benchmark is a file NAME.ts in this folder that exports a function `run`.
import { cpus } from "node:os";
import { suggest } from "../../lib/base/spelling.ts";

interface Benchmark {
  /** Prints its own results. */
  run(options: Record<string, string>): Promise<void>;
}

const FOLDER = new URL(".", import.meta.url);
const EXPORTS_RUN = /^export (async function|function|const) run\b/m;

// The files are read and not imported, so that no benchmark is measured with another's modules.
const known = [...Deno.readDirSync(FOLDER)]
  .filter(({ name }) => name.endsWith(".ts"))
  .filter(({ name }) => EXPORTS_RUN.test(Deno.readTextFileSync(new URL(name, FOLDER))))
  .map(({ name }) => name.replace(/\.ts$/, ""))
  .sort();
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
  const benchmark: Benchmark = await import(new URL(`${name}.ts`, FOLDER).href);
  await benchmark.run(options);
}
