import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import { toBytes } from "../../../lib/base/bytes.ts";
import type { CarrierEvents } from "../../../lib/ax25/connection/carrier.ts";
import { Connection } from "../../../lib/ax25/connection/connection.ts";
import { connectionPair } from "../../../lib/ax25/connection/connection_pair.ts";
import { Address } from "../../../lib/ax25/frame/address.ts";
import { payload } from "../../support/payload.ts";
import { readBytes } from "../../support/simulation.ts";

const [local, remote] = [Address.parse("N0CALL"), Address.parse("N0PEER")];
const ENDS = { local, remote, port: "vhf", incoming: false, sysop: false };
/** More than the buffers of both ends hold. */
const MUCH = payload(200_000);

function waits(promise: Promise<unknown>) {
  return Promise.race([promise.then(() => false, () => false), setImmediate(true)]);
}

/** A connection whose carrier delivers nothing, and reports what the test says. */
function stalled() {
  let events!: CarrierEvents;
  const carrier = {
    unsent: 0,
    unacknowledged: 0,
    send: ({ length }: Uint8Array) => void (carrier.unacknowledged += length),
    setBusy() {},
    hangUp: () => events.ended("local"),
  };
  return { connection: new Connection(ENDS, (given) => (events = given, carrier)), events };
}

Deno.test("lines go out with CR, and may be mixed with bytes on the way in", async () => {
  const [near, far] = connectionPair(ENDS);
  await near.writeLine("a\nb\r\né");
  assert.deepEqual(await far.read(), toBytes("a\rb\ré\r"));
  await near.write("size 2\r\b\x7f");
  assert.equal(await far.readLine(), "size 2");
  assert.deepEqual(await far.read(), toBytes("\b\x7f"));
  await near.write("\nlast");
  await near.close();
  assert.deepEqual(await Array.fromAsync(far.lines()), ["", "last"]);
  assert.deepEqual([await near.closed, await far.closed], ["local", "remote"]);
});

Deno.test("a writer waits for a slow reader, and close delivers everything", async () => {
  const [near, far] = connectionPair(ENDS);
  const [writing, closing] = [near.write(MUCH), near.close()];
  assert.deepEqual([await waits(writing), near.state], [true, "closing"]);
  const { delivered, pending } = near.stats;
  assert.deepEqual([delivered, far.stats.received, pending], [32_768, 32_768, 167_232]);
  assert.deepEqual(await readBytes(far), MUCH);
  await Promise.all([writing, closing]);
  await assert.rejects(near.write("late"), { name: "ConnectionError", reason: "local" });
});

Deno.test("a writer that never waits is refused in the end", async () => {
  const [near] = connectionPair(ENDS);
  const first = near.write(new Uint8Array(17 << 20));
  await assert.rejects(near.write("more"), /await each write/);
  near.abort();
  await assert.rejects(first, { reason: "aborted" });
});

Deno.test("a hang-up by the other end fails a flush that it cut short", async () => {
  const [near, far] = connectionPair(ENDS);
  await near.write(MUCH.subarray(0, 40_000));
  const flushing = near.flush();
  far.abort();
  await assert.rejects(flushing, { reason: "remote" });
});

Deno.test("a lost or reset link gives what did arrive, and then throws", async () => {
  for (const reason of ["lost", "reset"] as const) {
    const { connection, events } = stalled();
    events.received(toBytes("whole\rhalf"));
    events.ended(reason);
    assert.deepEqual([await connection.readLine(), await connection.readLine()], ["whole", "half"]);
    await assert.rejects(connection.readLine(), { reason });
    await assert.rejects(new Response(connection.readable).bytes(), { reason });
  }
});

Deno.test("a signal ends a read without losing anything, and makes a close abort", async () => {
  const { connection, events } = stalled();
  const stop = new AbortController();
  events.received(toBytes("hal"));
  const reading = connection.readLine(stop);
  stop.abort(new Error("enough"));
  await assert.rejects(reading, /enough/);
  events.received(toBytes("f\r"));
  assert.equal(await connection.readLine(), "half");
  await connection.write("unheard");
  await assert.rejects(connection.close(stop), /enough/);
  assert.equal(await connection.closed, "aborted");
});

Deno.test("disposal throws for undelivered data, unless that is already known", async () => {
  const { connection, events } = stalled();
  await connection.write("unheard");
  events.ended("lost");
  await assert.rejects(connection[Symbol.asyncDispose](), { reason: "lost" });
  await connection[Symbol.asyncDispose]();
});

Deno.test("streams carry everything, and a cancelled one takes nothing more", async () => {
  const [near, far] = connectionPair(ENDS);
  const reader = far.readable.getReader();
  const reading = reader.read();
  await setImmediate();
  await Promise.all([reader.cancel(), reading]);
  const piping = new Blob([MUCH]).stream().pipeTo(near.writable);
  assert.deepEqual(await readBytes(far), MUCH);
  await piping;
  assert.equal(near.state, "closed");
});

const LOOPS: Record<string, (connection: Connection) => Promise<unknown>> = {
  read: (connection) => connection.read(),
  readLine: (connection) => connection.readLine(),
  lines: (connection) => connection.lines().next(),
  write: (connection) => connection.write("a"),
  writeLine: (connection) => connection.writeLine("a"),
  flush: (connection) => connection.flush(),
  close: (connection) => connection.close(),
  "a read that is aborted": (connection) => connection.read({ signal: AbortSignal.abort() }),
  "a write that is aborted": (connection) => connection.write("a", { signal: AbortSignal.abort() }),
  "a read after a write that is not awaited": (connection) => {
    connection.write("a").catch(() => {});
    return connection.read();
  },
};

Deno.test("no loop on an ended connection keeps the event loop from running", async () => {
  const reasons = ["remote", "lost"] as const;
  await Promise.all(
    Object.entries(LOOPS).flatMap(([name, step]) =>
      reasons.map(async (reason) => {
        const { connection, events } = stalled();
        events.ended(reason);
        let turned = false;
        setImmediate().then(() => turned = true);
        for (let count = 0; !turned; count++) {
          assert(count < 500, `${name} starves others after "${reason}"`);
          await step(connection).catch(() => {});
        }
      })
    ),
  );
});

Deno.test("lines that arrived before a hang-up are read without a pause", async () => {
  const { connection, events } = stalled();
  events.received(toBytes("a\r".repeat(5000)));
  events.ended("remote");
  const reading = Array.fromAsync(connection.lines());
  assert.equal(await waits(reading), false);
  assert.equal((await reading).length, 5000);
});

Deno.test("a reader that ignores the end of its input gets an error in the end", async () => {
  const { connection, events } = stalled();
  events.ended("remote");
  const reads = await Promise.all(Array.from({ length: 1000 }, () => connection.readLine()));
  assert.deepEqual(new Set(reads), new Set([undefined]));
  await assert.rejects(connection.readLine(), /N0PEER has ended: stop reading/);
});

Deno.test("writes that nobody awaits share one wait and one refusal", async () => {
  const [near, far] = connectionPair(ENDS);
  const line = payload(100);
  near.write(MUCH).catch(() => {});
  const outcomes = new Set(Array.from({ length: 300_000 }, () => near.write(line)));
  assert.equal(outcomes.size, 2);
  const [waiting, refused] = outcomes;
  await assert.rejects(refused, /too much is queued for N0PEER: await each write/);
  assert(await waits(waiting));
  far.abort();
  await assert.rejects(waiting, { reason: "remote" });
});

Deno.test("a write or flush that has succeeded is not failed by a later write", async () => {
  const [near, far] = connectionPair(ENDS);
  const outcomes = Promise.all([near.write("a"), near.flush(), near.write(MUCH)]);
  assert.equal((await readBytes(far, 1 + MUCH.length)).length, 1 + MUCH.length);
  await outcomes;
});
