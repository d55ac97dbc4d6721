// The heap of a busy node after each simulated day, once its garbage has been collected.
// --days=N sets the span, and --snapshots=FOLDER saves each day's heap for a browser's tools.
import { getHeapSpaceStatistics, writeHeapSnapshot } from "node:v8";
import { collectGarbage, openDescriptors, Soak } from "../endurance/soak.ts";

/** By then the other tables that have a cap are full too. */
const WARM_DAYS = 3;
/** Beside its code, V8's optimiser keeps lists in the heap, which gain some 25 KiB a day. */
const MOST_GROWTH_KIB_A_DAY = 50;

export async function run({ days = "7", snapshots }: Record<string, string>) {
  const soak = await Soak.start();
  await soak.fillTables();
  const heaps: number[] = [];
  for (let day = 1; day <= Number(days); day++) {
    await soak.run(24);
    await collectGarbage();
    const { heapUsed, external, rss } = Deno.memoryUsage();
    // V8 goes on compiling what has become hot, which is bounded by the size of the source.
    const code = getHeapSpaceStatistics().filter(({ space_name }) =>
      /code|trusted/.test(space_name)
    )
      .reduce((sum, { space_used_size }) => sum + space_used_size, 0);
    heaps.push((heapUsed + external - code) / 1024);
    console.log(
      `day ${day}: heap and buffers ${heaps[day - 1].toFixed(0)} KiB, code ${code >> 10} KiB, ` +
        `resident ${(rss / 2 ** 20).toFixed(0)} MiB, ${soak.site.clock.pending} timers, ` +
        `${openDescriptors().length} descriptors, held ${JSON.stringify(soak.held)}`,
    );
    if (snapshots) writeHeapSnapshot(`${snapshots}/day${day}.heapsnapshot`);
  }
  await soak.close();
  const { counts, errors, cables: { vhf, link } } = soak.site;
  console.log({ frames: vhf.channel.stats.frames + link.channel.stats.frames, ...counts });
  if (errors.length > 0) throw new Error(`the node reported: ${errors[0]}`);
  if (heaps.length <= WARM_DAYS) return;
  const growth = (heaps[heaps.length - 1] - heaps[WARM_DAYS - 1]) / (heaps.length - WARM_DAYS);
  console.log(`after day ${WARM_DAYS} the heap changes by ${growth.toFixed(0)} KiB a day`);
  if (growth > MOST_GROWTH_KIB_A_DAY) throw new Error("the heap grows");
}
