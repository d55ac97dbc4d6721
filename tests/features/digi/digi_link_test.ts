import assert from "node:assert/strict";
import { all, hasSrc, isReceived, repeatsCompleted } from "@ax25/ax";
import { digipeat } from "../../../lib/features/digi/digipeat.ts";
import { payload } from "../../support/payload.ts";
import { readBytes, Simulation } from "../../support/simulation.ts";

for (const ax25 of ["2.0", "2.2"] as const) {
  Deno.test(`a v${ax25} connection through two digipeaters carries a file under loss`, async () => {
    const simulation = new Simulation({ loss: 0.05, seed: 6 });
    const file = payload(16 * 1024);
    await simulation.run(async () => {
      const [user, host] = [
        await simulation.station("N0USR", { ax25 }),
        await simulation.station("N0BBS"),
      ];
      let [repeats, arrivals, sends] = [0, 0, 0];
      digipeat(await simulation.station("N0ONE"), {
        onDecision: ({ sent }) => repeats += Number(!!sent),
      });
      digipeat(await simulation.station("N0TWO"), { aliases: ["HILL"] });
      user.router.on(hasSrc("N0USR"), (_frame, _port, dir) => sends += Number(dir === "tx"));
      host.router.on(all(isReceived, hasSrc("N0USR"), repeatsCompleted), () => arrivals++);
      const received = Promise.withResolvers<Uint8Array>();
      host.listen(async (caller) => received.resolve(await readBytes(caller)));

      const link = await user.connect("N0BBS", { via: ["N0ONE", "HILL"] });
      await link.write(file);
      await link.close();
      assert.deepEqual(await received.promise, file);
      assert(
        repeats > 64 && arrivals < sends,
        `${repeats} repeats; ${arrivals} of ${sends} arrived`,
      );
    });
  });
}
