import assert from "node:assert/strict";
import { Address } from "@ax25/ax";
import { concat } from "../../../lib/base/bytes.ts";
import { seededRandom } from "../../../lib/base/random.ts";
import { Circuit } from "../../../lib/protocols/netrom/circuit.ts";
import type { Connect, Transport } from "../../../lib/protocols/netrom/packet.ts";
import { payload } from "../../support/payload.ts";

const SETTINGS = { window: 10, timeout: 120_000, retries: 3, ackdelay: 3000, idle: 0, ttl: 25 };
const [mine, yours, user] = [{ index: 1, id: 1 }, { index: 2, id: 2 }, Address.parse("N0USER")];
const REQUEST: Connect = { type: "connect", mine: yours, window: 6, user, node: user };

function accepted(request = REQUEST) {
  const circuit = new Circuit(mine, SETTINGS, 2);
  circuit.accept(request, 0);
  return { circuit, answer: circuit.transmit(0) };
}

const info = (ns: number): Transport => ({
  type: "info",
  yours: mine,
  ns,
  nr: 0,
  data: Uint8Array.of(ns),
});
const ack = (nr: number, flags = {}): Transport => ({
  type: "info-ack",
  yours: mine,
  nr,
  ...flags,
});
const taken = (circuit: Circuit) =>
  circuit.takeEvents().flatMap((event) => event.type === "data" ? [...event.data] : []);
const sent = (circuit: Circuit, now: number) =>
  circuit.transmit(now).map((each) =>
    each.type === "info"
      ? `I${each.ns}`
      : each.type === "info-ack"
      ? `${each.nak ? "NAK" : each.choke ? "CHOKE" : "ACK"}${each.nr}`
      : each.type
  ).join(" ");

Deno.test("the lesser window is taken, a repeated request is answered again, and BPQ gets its extension", () => {
  const { circuit, answer } = accepted({ ...REQUEST, window: 100 });
  assert.deepEqual(answer, [{
    type: "connect-ack",
    yours,
    mine,
    window: 10,
    initialTtl: undefined,
  }]);
  circuit.receive({ ...REQUEST, timeout: 60_000 }, 0);
  assert.deepEqual(circuit.transmit(0), [{ ...answer[0], initialTtl: 25 }]);
});

Deno.test("a gap brings one NAK, and what came after it is held meanwhile", () => {
  const { circuit } = accepted();
  circuit.receive(info(0), 0);
  assert.deepEqual([sent(circuit, 0), circuit.deadline], ["", 3000]);
  circuit.receive(info(2), 0);
  assert.equal(sent(circuit, 0), "NAK1");
  circuit.receive(info(3), 0);
  assert.deepEqual([sent(circuit, 0), taken(circuit)], ["", [0]]);
  circuit.receive(info(1), 0);
  assert.deepEqual([sent(circuit, 0), taken(circuit)], ["ACK4", [1, 2, 3]]);
  circuit.receive(info(2), 0);
  assert.deepEqual([sent(circuit, 0), taken(circuit)], ["ACK4", []]);
});

Deno.test("a NAK brings one packet again, a timeout all, and three timeouts a reset", () => {
  const { circuit } = accepted({ ...REQUEST, window: 3, timeout: 60_000 });
  circuit.write(payload(20), 0);
  assert.equal(sent(circuit, 0), "I0 I1 I2");
  circuit.receive(ack(1, { nak: true }), 0);
  assert.equal(sent(circuit, 0), "I1 I3");
  circuit.receive(ack(9), 0);
  assert.deepEqual([60, 120, 180].map((s) => sent(circuit, s * 1000)), [
    "I1 I2 I3",
    "I1 I2 I3",
    "reset",
  ]);
  assert.deepEqual(circuit.takeEvents().at(-1), { type: "ended", reason: "lost" });
});

Deno.test("a choke holds data back until it is lifted, or the timer ends", () => {
  const { circuit } = accepted();
  circuit.receive(ack(0, { choke: true }), 0);
  circuit.write(payload(2), 0);
  assert.deepEqual([sent(circuit, 119_000), sent(circuit, 120_000)], ["", "I0"]);
  circuit.receive(ack(1, { choke: true }), 120_000);
  circuit.write(payload(2), 120_000);
  assert.equal(sent(circuit, 120_000), "");
  circuit.receive(ack(1), 121_000);
  assert.equal(sent(circuit, 121_000), "I1");
});

Deno.test("a peer that ignores a choke gets one more window in, and is later asked for the rest", () => {
  const { circuit } = accepted();
  circuit.setBusy(true);
  for (let ns = 0; ns < 50; ns++) circuit.receive(info(ns), 0);
  assert.deepEqual([sent(circuit, 0), taken(circuit).length], ["CHOKE6", 6]);
  circuit.setBusy(false);
  assert.equal(sent(circuit, 0), "NAK6");
});

Deno.test("data crosses both ways intact when packets are lost, repeated and reordered", () => {
  for (let seed = 1; seed <= 20; seed++) {
    const random = seededRandom(seed);
    const settings = { ...SETTINGS, retries: 30, window: 1 + seed };
    const ends = [new Circuit(yours, settings, 5), new Circuit(mine, settings, 5)];
    const [files, got] = [[payload(3000, seed), payload(2000, -seed)], [[], []] as Uint8Array[][]];
    let flying: { to: number; at: number; packet: Transport }[] = [];
    ends[0].call({ user, node: user }, 0);
    for (
      let now = 0;
      now === 0 || ends.some((end) => end.state !== "connected" || end.sender.unacknowledged > 0);
    ) {
      for (const { to, packet } of flying.filter(({ at }) => at <= now)) {
        if (ends[to].state !== "closed") ends[to].receive(packet, now);
        else if (packet.type === "connect") ends[to].accept(packet, now);
      }
      flying = flying.filter(({ at }) => at > now);
      for (const [side, end] of ends.entries()) {
        for (const event of end.takeEvents()) {
          assert.notEqual(event.type, "ended");
          if (event.type === "connected") end.write(files[side], now);
          if (event.type === "data") got[side].push(event.data);
        }
        if (random() < 0.02) end.setBusy(random() < 0.3);
        for (const packet of end.transmit(now)) {
          const copies = [random() > 0.2, random() < 0.1].filter(Boolean);
          flying.push(
            ...copies.map(() => ({ to: 1 - side, at: now + 500 + 2000 * random(), packet })),
          );
        }
      }
      now = Math.min(...ends.map((end) => end.deadline), ...flying.map(({ at }) => at));
      assert(now < 1e9, `seed ${seed} is stuck`);
    }
    assert.deepEqual(got.map(concat), files.toReversed());
  }
});
