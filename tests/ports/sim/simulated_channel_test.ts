import assert from "node:assert/strict";
import { isReceived, type PortSettingsOptions } from "@ax25/ax";
import { SimulatedChannel, type SimulatedChannelOptions } from "@ax25/ax/sim";
import { Simulation } from "../../support/simulation.ts";

/** Keys up as soon as the channel is clear. */
const EAGER = { persist: 255, slottime: "0", txtail: "0" };
/** With two addresses, control, PID, FCS, a flag and stuffing, this is 1016 bits on the air. */
const LENGTH = 106;
const BITS = 1016;

/** Has numbered frames sent, each by one of two stations at its time, and tells what is heard. */
function hear(
  sends: { at?: number; by?: number; length?: number }[],
  options: SimulatedChannelOptions = {},
  settings: PortSettingsOptions = EAGER,
) {
  const simulation = new Simulation(options);
  const { clock, channel: { stats } } = simulation;
  return simulation.run(async () => {
    const [numbers, times] = [[] as number[], [] as number[]];
    const senders = [];
    for (const call of ["N0AAA", "N0BBB"]) senders.push(await simulation.station(call, settings));
    (await simulation.station(undefined)).router.on(isReceived, ({ text }) => {
      numbers.push(Number(text));
      times.push(Math.round(clock.now()));
    });
    for (const [number, { at = 0, by = 0, length = LENGTH }] of sends.entries()) {
      const sender = senders[by];
      clock.after(at, () => sender.sendUI("ID", `${number}`.padEnd(length)));
    }
    await clock.advance("10h");
    return { numbers, times, stats };
  });
}

const many = (length = LENGTH) => Array.from({ length: 1000 }, () => ({ length }));

function near(value: number, expected: number, margin: number) {
  assert(Math.abs(value - expected) <= margin, `${value} is not ${expected} ± ${margin}`);
}

Deno.test("a transmission takes one TXDELAY, and each frame its airtime", async () => {
  assert.deepEqual((await hear([{}, {}], { bitrate: BITS })).times, [1300, 2300]);
  assert.deepEqual((await hear([{}, {}], { bitrate: 10 * BITS, txdelay: "50ms" })).times, [
    150,
    250,
  ]);
});

Deno.test("a radio waits for a carrier that it hears to end", async () => {
  const { times, stats } = await hear([{}, { by: 1, at: 500 }], { bitrate: BITS });
  assert.deepEqual([times, stats], [[1300, 2600], { frames: 2, collisions: 0 }]);
});

Deno.test("radios that key up together lose the frames that overlap", async () => {
  const { numbers, stats } = await hear([{}, {}, {}, { by: 1, at: 20 }], { bitrate: BITS });
  assert.deepEqual([numbers, stats], [[2], { frames: 4, collisions: 3 }]);
});

Deno.test("p-persistence takes each slot with the chance that persist gives", async () => {
  const sends = many().map((_, i) => ({ at: 30_000 * i }));
  const { times } = await hear(sends, { bitrate: BITS }, { persist: 63, slottime: "100ms" });
  const slots = times.map((time, i) => (time - sends[i].at - 1300) / 100);
  assert(slots.every((count) => Number.isInteger(count) && count >= 1));
  near(slots.filter((count) => count === 1).length, 250, 45);
  near(slots.reduce((sum, count) => sum + count) / 1000, 4, 0.35);
});

Deno.test("loss takes its share, and the seed decides which frames", async () => {
  const lossy = async (seed: number) => (await hear(many(), { loss: 0.3, seed })).numbers;
  const first = await lossy(1);
  near(first.length, 700, 45);
  assert.deepEqual(await lossy(1), first);
  assert.notDeepEqual(await lossy(2), first);
});

Deno.test("bit errors cost long frames more than short ones", async () => {
  near((await hear(many(6), { bitErrors: 1e-3 })).numbers.length, 816, 40);
  near((await hear(many(), { bitErrors: 1e-3 })).numbers.length, 362, 45);
});

Deno.test("duplication repeats frames, and keeps their order", async () => {
  const { numbers } = await hear(many(), { duplication: 0.2 });
  near(numbers.length, 1200, 40);
  assert.deepEqual([...new Set(numbers)], [...many().keys()]);
});

Deno.test("reordering swaps neighbours, and loses nothing", async () => {
  const { numbers } = await hear(many(), { reordering: 0.1 });
  near(numbers.filter((number, i) => number < numbers[i - 1]).length, 90, 30);
  assert(numbers.every((number, i) => Math.abs(number - i) <= 1));
  assert.equal(new Set(numbers).size, 1000);
});

Deno.test("a chance outside 0 to 1 is refused", () => {
  assert.throws(() => new SimulatedChannel({ loss: 30 }), /loss.*from 0 to 1/);
});
