import assert from "node:assert/strict";
import { type Connection, ConnectionError } from "@ax25/ax";
import { concat } from "../../lib/base/bytes.ts";
import { seededRandom } from "../../lib/base/random.ts";
import { payload } from "../support/payload.ts";
import { Simulation } from "../support/simulation.ts";

/** One seeded link that carries data both ways at once. It tells how it ended. */
export async function transfer(seed: number) {
  const random = seededRandom(seed);
  const pick = <T>(...choices: T[]) => choices[Math.floor(random() * choices.length)];
  const loss = pick(0, 0.05, 0.1, 0.2, 0.3);
  const simulation = new Simulation({
    seed,
    bitrate: pick(1200, 9600),
    loss,
    duplication: pick(0, 0, 0.1),
    reordering: pick(0, 0, 0, 0.05),
  });
  const settings = () => ({
    ax25: pick("auto", "auto", "2.0") as "auto" | "2.0",
    paclen: pick(undefined, undefined, 32, 200),
    window: pick(undefined, undefined, undefined, 1, 3),
  });
  // One reader in twenty is slow, and gets enough to fill its buffer.
  const sides = [0, 1].map((side) => {
    const pause = random() < 0.05 ? 600_000 : 0;
    const length = pause ? 40_000 : Math.floor(random() ** 2 * 6000);
    return {
      pause,
      wanted: payload(length, 2 * seed + side),
      got: [] as Uint8Array[],
      piece: pick(50, 1e6),
    };
  });
  const failures: ConnectionError[] = [];
  let modulo: number | undefined;

  async function exchange(link: Connection, side: number) {
    const [{ pause, wanted, got, piece }, other] = [sides[side], sides[1 - side]];
    const read = async () => {
      await simulation.sleep(pause);
      for (let count = 0, part; count < wanted.length && (part = await link.read());) {
        got.push(part);
        count += part.length;
      }
    };
    const write = async () => {
      for (let at = 0; at < other.wanted.length; at += piece) {
        await link.write(other.wanted.subarray(at, at + piece));
        if (random() < 0.1) await simulation.sleep(3000 * random());
      }
      await link.flush();
    };
    modulo = link.stats.link?.modulo;
    const results = await Promise.allSettled([read(), write()]);
    for (const result of results) if (result.status === "rejected") note(result.reason);
  }
  function note(error: unknown) {
    if (!(error instanceof ConnectionError)) throw error;
    failures.push(error);
  }

  await simulation.run(async () => {
    const caller = await simulation.station("N0AAA", settings());
    const called = await simulation.station("N0BBB", settings());
    let served: Promise<void> | undefined;
    called.listen((link) => Promise.all([served = exchange(link, 1), link.closed]), {
      accept: () => !served,
    });
    const link = await caller.connect("N0BBB").catch(note);
    if (link) await exchange(link, 0);
    await served;
    await link?.close().catch(note);
    // Long enough for an end that missed the hang-up to find out through T3.
    await simulation.sleep(900_000);
    assert.deepEqual([...caller.connections, ...called.connections], [], "a link is left");
    assert.equal(simulation.clock.pending, 0, "a timer is left");
  });

  for (const { wanted, got } of sides) {
    const arrived = concat(got);
    assert.deepEqual(arrived, wanted.subarray(0, arrived.length), "the data is corrupt");
    assert.ok(arrived.length === wanted.length || failures.length > 0, "data is missing unnoticed");
  }
  assert.deepEqual(simulation.events.filter(({ type }) => type === "error"), []);
  return { loss, modulo, failure: failures[0]?.reason };
}

Deno.test("2,000 transfers on bad channels each arrive whole and in order, or fail with a reason", async () => {
  const outcomes = [];
  for (let seed = 1; seed <= 2000; seed++) {
    outcomes.push(
      await transfer(seed).catch((cause) => {
        throw new Error(`seed ${seed}: ${cause.message}`, { cause });
      }),
    );
  }
  const delivered = outcomes.filter(({ failure }) => !failure);
  // Failing is allowed, but a link layer that always failed would pass the checks above.
  assert.ok(delivered.length >= 1900, `only ${delivered.length} were delivered`);
  assert.deepEqual(outcomes.filter(({ loss, failure }) => loss <= 0.1 && failure), []);
  for (const modulo of [8, 128]) {
    assert.ok(delivered.filter((each) => each.modulo === modulo && each.loss === 0.3).length > 100);
  }
});
