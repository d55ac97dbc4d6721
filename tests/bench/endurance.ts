import { FAMILIES, HONEST, tally, transfer } from "../ax25/link/endurance/transfer.ts";

/** Options: --runs=10000 (for each family), --first=1, --family=NAME, --trace (prints the first). */
export function run(options: Record<string, string>) {
  const [first, runs] = [Number(options.first ?? 1), Number(options.runs ?? 10_000)];
  for (const family of FAMILIES.filter((each) => each === (options.family ?? each))) {
    if ("trace" in options) {
      console.log(transfer(family, first, {}, console.log));
      continue;
    }
    const counts = [...tally(family, first, runs)].map(([verdict, seeds]) => {
      const examples = verdict === "delivered" ? "" : ` (seeds ${seeds.slice(0, 5).join(", ")})`;
      if (!HONEST.includes(verdict)) Deno.exitCode = 1;
      return `${seeds.length} ${verdict}${examples}`;
    });
    console.log(`${family}: ${counts.join("; ")}`);
  }
}
