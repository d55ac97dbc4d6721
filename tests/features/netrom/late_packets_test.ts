import assert from "node:assert/strict";
import { Address, type Connection } from "@ax25/ax";
import type { NetRomPacket } from "../../../lib/protocols/netrom/packet.ts";
import { payload } from "../../support/payload.ts";
import { readBytes } from "../../support/simulation.ts";
import { orderlyRoute } from "./faulty_routes.ts";
import { type NodeOptions, PacketNetwork } from "./packet_network.ts";

const NEAR = "N0AAA";
const FAR = "N0BBB";
const PIECE = 236;

interface Scene {
  readonly network: PacketNetwork;
  /** The two ends of a circuit that NEAR has opened to FAR. */
  readonly near: Connection;
  readonly far: Connection;
  /** Every circuit that has been accepted. */
  readonly callers: Connection[];
}

function circuitTest(name: string, options: NodeOptions, work: (scene: Scene) => Promise<void>) {
  Deno.test(name, () =>
    new PacketNetwork().run(async (network) => {
      const callers: Connection[] = [];
      network.answer = (caller) => (callers.push(caller), caller.closed);
      network.start(FAR, options);
      const near = await network.start(NEAR, options).connect(FAR);
      await work({ network, near, far: callers[0], callers });
    }));
}

/** Takes the packets that match out of the network, and collects them. */
function intercept(network: PacketNetwork, matches: (packet: NetRomPacket) => boolean) {
  const [{ route }, taken] = [network, [] as NetRomPacket[]];
  network.route = (packet, deliver) =>
    matches(packet) ? taken.push(packet) : route(packet, deliver);
  return taken;
}

const sent = ({ packets }: PacketNetwork, type: string) =>
  packets.filter((packet) => packet.type === type);

circuitTest("a packet that was overtaken by its resend is not taken for a later one", {}, async (
  { network, near, far },
) => {
  const late: NetRomPacket[] = intercept(network, () => late.length === 0);
  // It arrives at the worst moment, or after 100 seconds if the sender waits for that long.
  const release = () => network.deliver(late[0]);
  const timer = network.clock.after(100_000, release);
  intercept(network, (packet) => {
    if (packet.type === "info" && packet.ns === 255 && network.clock.now() < 100_000) {
      timer.cancel();
      release();
    }
    return false;
  });
  const file = payload(300 * PIECE);
  const [read] = await Promise.all([readBytes(far, file.length), near.write(file)]);
  assert(read.length === file.length && read.every((byte, i) => byte === file[i]));
});

circuitTest("acknowledgements from a slow route confirm nothing on a fast one", {}, async (
  { network, near, far },
) => {
  const [slow, fast] = [2000, 1].map((delay) => orderlyRoute(network.clock, delay, 0));
  let acks = 0;
  network.route = (packet, deliver) => {
    // The receiver changes route between two acknowledgements.
    const isSlow = packet.type === "info-ack" && ++acks < 3;
    // The numbers that the late one would confirm are lost the second time round.
    const isLost = packet.type === "info" && far.stats.received >= 265 * PIECE;
    if (!isLost) (isSlow ? slow : fast)(packet, deliver);
  };
  await near.write(payload(10 * PIECE));
  await near.flush();
  const reading = readBytes(far).catch(() => {});
  for (let count = 0; count < 5; count++) await near.write(payload(PIECE));
  await network.clock.advance("5ms");
  await near.write(payload(256 * PIECE));
  await assert.rejects(near.flush(), { reason: "lost" });
  await reading;
  assert(near.stats.delivered <= far.stats.received);
});

circuitTest("a steady route wraps the numbers without a pause", { window: 64 }, async (
  { network, near, far },
) => {
  const [file, start] = [payload(640 * PIECE), network.clock.now()];
  await Promise.all([readBytes(far, file.length), near.write(file)]);
  // Virtual time: one round trip of 200 ms for each window.
  assert(network.clock.now() - start <= 11 * 200);
});

circuitTest("a hang-up with data unsent is no end of file for the peer", {}, async (
  { near, far },
) => {
  await near.write(payload(50 * PIECE));
  await far.read();
  near.abort();
  await assert.rejects(readBytes(far), { reason: "reset" });
});

circuitTest("a plain disconnect after a gap is no end of file", {}, async (
  { network, near, far },
) => {
  intercept(network, (packet) => packet.type === "info" && packet.ns === 0);
  const disconnects = intercept(network, (packet) => packet.type === "disconnect");
  await near.write(payload(2 * PIECE));
  await network.clock.advance("1s");
  near.abort();
  await network.clock.advance("1s");
  network.deliver(Object.assign(disconnects[0], { incomplete: false }));
  await assert.rejects(readBytes(far), { reason: "reset" });
});

circuitTest("a late answer to a call that has failed does not end its data cleanly", {}, async (
  { network, near, far },
) => {
  const { route } = network;
  network.route = () => {};
  await near.write("Lost");
  assert.equal(await near.closed, "lost");
  network.route = route;
  network.deliver(sent(network, "connect-ack")[0]);
  await assert.rejects(readBytes(far), { reason: "reset" });
});

circuitTest("a late copy of a request starts no second circuit and ends none", {}, async (
  { network, near, far, callers },
) => {
  const [request] = sent(network, "connect");
  for (let round = 0; round < 3; round++) {
    await near.writeLine("Hello");
    assert.equal(await far.readLine(), "Hello");
    network.deliver(request);
    network.deliver(request);
    await network.clock.advance("90s");
  }
  await near.close();
  network.deliver(request);
  await network.clock.advance("1s");
  assert.deepEqual([await far.closed, callers.length], ["remote", 1]);
});

circuitTest("a call whose answer is lost comes up although the app has hung up", {}, async (
  { network },
) => {
  let runs = 0;
  network.answer = () => runs++;
  const lost: NetRomPacket[] = intercept(
    network,
    (packet) => packet.type === "connect-ack" && lost.length === 0,
  );
  const near = await network.nodes.get(NEAR)!.connect(FAR);
  assert.deepEqual([await near.closed, runs], ["remote", 1]);
});

circuitTest("a call that is taken twice ends, since both answerers would send to it", {}, async (
  { network, near, callers },
) => {
  network.answer = (caller) => (callers.push(caller), caller.writeLine("A second greeting"));
  network.start(FAR).receive(sent(network, "connect")[0]);
  await assert.rejects(near.read(), { reason: "reset" });
  assert.equal(await callers[1].closed, "lost");
});

for (const user of ["N0USER", "N0ELSE"]) {
  circuitTest(`a restarted node reuses a circuit's name for ${user}`, { sameNames: true }, async (
    { network, near, far, callers },
  ) => {
    await near.writeLine("Old");
    await near.flush();
    const again = await network.start(NEAR, { sameNames: true }).connect(FAR, user);
    await again.writeLine("New");
    await again.flush();
    assert.deepEqual([await callers[1].readLine(), await far.closed], ["New", "reset"]);
  });
}

circuitTest("a node that restarts avoids the names of its recent circuits", {}, async (
  { network },
) => {
  // Names come round after this time.
  await network.clock.advance(`${255 * 255 * 100 - 1200}ms`);
  await network.nodes.get(NEAR)!.connect(FAR);
  await network.clock.advance("900ms");
  await network.start(NEAR).connect(FAR);
  const names = network.packets.flatMap((each) => each.type === "connect" ? [each.mine] : []);
  assert.notDeepEqual(names[1], names[2]);
});

circuitTest("a third node's packets do not enter a circuit of the same name", {}, async (
  { network, near, far },
) => {
  const taken = intercept(network, (packet) => packet.type === "info");
  await near.writeLine("Stray");
  await network.clock.advance("1s");
  network.deliver({ ...taken[0], src: Address.parse("N0CCC") });
  await network.clock.advance("1s");
  assert.deepEqual([far.stats.received, `${sent(network, "reset")[0].dest}`], [0, "N0CCC"]);
});

circuitTest("an app's data may come under the callsign of its node", {}, async (
  { network, near, far },
) => {
  const { route } = network;
  network.route = (packet, deliver) => {
    if (packet.src.call !== FAR) return route(packet, deliver);
    route(packet, () => network.deliver({ ...packet, src: Address.parse("N0NODE") }));
  };
  await far.writeLine("Hello");
  await far.close();
  assert.deepEqual([await near.readLine(), await near.closed], ["Hello", "remote"]);
});

circuitTest("a long write on a slow route is not idle", { idle: "1m" }, async (
  { network, near, far },
) => {
  network.route = orderlyRoute(network.clock, 100, 2000);
  await near.write(payload(100 * PIECE));
  await near.close();
  assert.deepEqual(await readBytes(far), payload(100 * PIECE));
});

circuitTest("a choked writer sends one packet for each timeout", { window: 127 }, async (
  { network, near, far },
) => {
  const file = payload(1000 * PIECE);
  const writing = near.write(file);
  await network.clock.advance("1m");
  const before = sent(network, "info").length;
  await network.clock.advance("1h");
  assert.equal(sent(network, "info").length - before, 30);
  assert.deepEqual(await readBytes(far, file.length), file);
  await writing;
});
