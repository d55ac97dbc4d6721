import { Dice } from "./dice.ts";
import { TARGETS } from "./targets.ts";

for (const [name, [target, quick]] of Object.entries(TARGETS)) {
  Deno.test(`fuzzing finds nothing in ${name}`, async () => {
    for (let seed = 1; seed <= quick; seed++) {
      try {
        await target(new Dice(seed));
      } catch (cause) {
        throw new Error(`repeat it with: deno task fuzz ${name} --seed ${seed} --for 0`, { cause });
      }
    }
  });
}
