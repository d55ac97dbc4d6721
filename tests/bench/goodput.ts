import { axGoodput, simulatedGoodput } from "./ax_goodput.ts";
import { direWolfGoodput, type Goodput, type Transfer } from "./direwolf_goodput.ts";

const CHANNELS = [
  { bitrate: 9600, fades: 0, bytes: 32_768 },
  { bitrate: 9600, fades: 1e-4, bytes: 32_768 },
  { bitrate: 9600, fades: 3e-4, bytes: 32_768 },
  { bitrate: 1200, fades: 0, bytes: 8192 },
  { bitrate: 1200, fades: 1e-4, bytes: 16_384 },
  { bitrate: 1200, fades: 3e-4, bytes: 8192 },
];

/** The share of the channel that is left after headers, stuffing and losses, at the best length. */
function ceiling(fades: number) {
  const shares = Array.from({ length: 256 }, (_, index) => {
    const bits = 8 * (index + 1 + 20) * 1.016;
    return 8 * (index + 1) / bits * Math.exp(-fades * bits);
  });
  return Math.max(...shares);
}

/** Lets no more than `count` tasks run at once. */
function limiter(count: number) {
  const waiting: (() => void)[] = [];
  return async <T>(task: () => Promise<T>) => {
    if (count-- <= 0) await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await task();
    } finally {
      count++;
      waiting.shift()?.();
    }
  };
}

/** A lost link counts as no goodput. */
function mean(runs: Goodput[]) {
  return runs.reduce<number>((sum, run) => sum + (run === "link lost" ? 0 : run), 0) / runs.length;
}

/** Options: --seeds=3, --jobs=6 (radio pairs at once), --bitrate=9600, --simulated (ax alone). */
export async function run(options: Record<string, string>) {
  const seeds = Array.from({ length: Number(options.seeds ?? 3) }, (_, index) => index + 1);
  const simulated = "simulated" in options;
  const limit = limiter(simulated ? 1 : Number(options.jobs ?? 6));
  const channels = CHANNELS.filter(({ bitrate }) => bitrate === Number(options.bitrate ?? bitrate));
  const rows = channels.map(async (channel) => {
    const all = (measure: (transfer: Transfer) => Promise<Goodput>) =>
      Promise.all(seeds.map((seed) => limit(() => measure({ ...channel, seed }))));
    const percent = (run: Goodput) =>
      run === "link lost" ? "lost" : (100 * run / channel.bitrate).toFixed(1);
    const show = (runs: Goodput[]) =>
      `${percent(mean(runs))}%` + (simulated ? "" : ` (${runs.map(percent).join(", ")})`);
    const [ax, direWolf] = await Promise.all(
      simulated ? [all(simulatedGoodput)] : [all(axGoodput), all(direWolfGoodput)],
    );
    const versus = direWolf &&
      `, Dire Wolf ${show(direWolf)}, ratio ${(mean(ax) / mean(direWolf)).toFixed(2)}`;
    return `${channel.bitrate} bit/s, fades ${channel.fades}, ${channel.bytes} bytes: ` +
      `ceiling ${(100 * ceiling(channel.fades)).toFixed(0)}%, ax ${show(ax)}${versus ?? ""}`;
  });
  for (const row of rows) console.log(await row);
}
