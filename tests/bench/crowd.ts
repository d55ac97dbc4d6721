import { crowd, fairness, sum } from "../station/crowd.ts";

/** Options: --seeds=10. */
export async function run(options: Record<string, string>) {
  const seeds = Number(options.seeds ?? 10);
  for (const direction of ["download", "upload"] as const) {
    for (const users of [1, 2, 4, 8, 16]) {
      const runs = [];
      for (let seed = 1; seed <= seeds; seed++) runs.push(await crowd(users, direction, seed));
      const share = sum(runs.map(({ shares, time }) => sum(shares) * 8000 / time / 1200)) / seeds;
      const index = sum(runs.map(({ shares }) => fairness(shares))) / seeds;
      const lost = sum(runs.map(({ failures }) => failures));
      console.log(
        `${users} ${direction}: ${(100 * share).toFixed(0)}% of the channel, ` +
          `Jain's index ${index.toFixed(2)}, ${lost} of ${users * seeds} links lost`,
      );
    }
  }
}
