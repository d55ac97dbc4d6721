import { Dice } from "./dice.ts";
import { TARGETS } from "./targets.ts";

/** Seeds with which a long run found something. */
const FINDS: Record<string, number[]> = {
  captures: [920263353, 920432347],
  dashboard: [542534027],
  imports: [542529717],
  station: [542533560],
};

for (const [name, [target, quick]] of Object.entries(TARGETS)) {
  Deno.test(`fuzzing finds nothing in ${name}`, async () => {
    for (const seed of [...Array.from({ length: quick }, (_, i) => i + 1), ...FINDS[name] ?? []]) {
      try {
        await target(new Dice(seed));
      } catch (cause) {
        throw new Error(`repeat it with: deno task fuzz ${name} --seed ${seed} --for 0`, { cause });
      }
    }
  });
}
