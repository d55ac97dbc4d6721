import assert from "node:assert/strict";
import type { PacketLink, Station } from "@ax25/ax";
import { echo } from "@ax25/ax/apps";
import { payload } from "../support/payload.ts";
import { Simulation } from "../support/simulation.ts";

const [NETROM, IP] = [0xcf, 0xcc];

function gather(station: Station, pid: number, expected = true) {
  const packets: Uint8Array[] = [];
  station.carry(pid, { expects: () => expected, received: (packet) => void packets.push(packet) });
  return packets;
}

async function delivered(sim: Simulation, link: PacketLink) {
  while (link.pending > 0 && link.state !== "closed") await sim.sleep(1000);
}

Deno.test("packets of two protocols arrive whole and in order, under loss", () => {
  const sim = new Simulation({ loss: 0.1, seed: 3 });
  return sim.run(async () => {
    const [near, far] = [await sim.station("N0AAA", { paclen: 64 }), await sim.station("N0BBB")];
    const [routed, datagrams] = [gather(far, NETROM), gather(far, IP)];
    const sent = [1, 2, 255, 256, 257, 509, 510, 1500].map((length) => payload(length, length));
    const link = near.packetLink("N0BBB");
    for (const packet of sent) {
      assert(link.sendPacket(IP, packet) && link.sendPacket(NETROM, packet));
    }
    assert.equal(near.packetLink("N0BBB"), link);
    await delivered(sim, link);
    assert.deepEqual([routed, datagrams], [sent, sent]);
  });
});

Deno.test("a neighbour meets the app only when it sends text, and packets still pass", () => {
  const sim = new Simulation();
  return sim.run(async () => {
    const [near, far] = [await sim.station("N0AAA"), await sim.station("N0BBB")];
    const packets = gather(far, IP);
    let callers = 0;
    far.listen((caller) => (callers++, echo(caller)));
    const connection = await near.connect("N0BBB");
    const link = near.packetLink("N0BBB");
    link.sendPacket(IP, payload(9));
    await delivered(sim, link);
    assert.deepEqual([packets.length, callers], [1, 0]);
    await connection.writeLine("Hi");
    assert.deepEqual([await connection.readLine(), callers], ["Hi", 1]);
  });
});

Deno.test("a caller that nobody expects is refused, and a link's queue is capped", () => {
  const sim = new Simulation();
  return sim.run(async () => {
    const [near, far] = [await sim.station("N0AAA"), await sim.station("N0BBB")];
    gather(far, IP, false);
    const link = near.packetLink("N0BBB");
    const taken = Array.from({ length: 300 }, () => link.sendPacket(IP, payload(256)));
    assert.equal(taken.filter(Boolean).length, 257);
    assert.deepEqual([await link.ended, link.sendPacket(IP, payload(1))], ["refused", false]);
  });
});
