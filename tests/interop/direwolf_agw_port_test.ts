import assert from "node:assert/strict";
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { AgwClient } from "@ax25/ax/agw";
import { ax, jsonLines, startAx } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { payload } from "../support/payload.ts";
import { RadioPair } from "../support/radio_pair.ts";
import { reservePort } from "../support/reserved_port.ts";
import { readBytes } from "../support/simulation.ts";

const config = ["TXDELAY 10", "PERSIST 255", "SLOTTIME 1"];
const DATA = payload(1500);

/** A way to a port on loopback that can be cut. */
async function cable(port: number) {
  const sockets: Socket[] = [];
  const server = createServer((near) => {
    const far = connect(port, "127.0.0.1");
    sockets.push(near, far);
    near.pipe(far).pipe(near);
    for (const socket of [near, far]) socket.on("error", () => {});
  });
  await once(server.listen(reservePort(), "127.0.0.1"), "listening");
  const cut = () => sockets.splice(0).forEach((socket) => socket.destroy());
  const url = `agw://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, cut, [Symbol.dispose]: () => (cut(), void server.close()) };
}

/** Runs a case with ax on one modem's AGW port, and Dire Wolf's own stack on the other. */
async function onAir(work: (pair: RadioPair, far: AgwClient) => Promise<void>) {
  await using pair = await RadioPair.start({ config });
  await work(pair, await AgwClient.open(`127.0.0.1:${pair.b.agwPort}`, { timeout: "1m" }));
}

async function beaconAndMonitor({ a, b }: RadioPair) {
  const url = `agw://127.0.0.1:${b.agwPort}`;
  await using monitor = startAx(["monitor", url, "--format", "json", "--count", "1"]);
  await monitor.shows(/listening on/);
  const sent = await ax(["beacon", `agw://127.0.0.1:${a.agwPort}`, "Hi", "--call", "N0AX"]);
  assert.equal(sent.code, 0, sent.stderr);
  await monitor.shows(/N0AX/);
  assert.equal(await monitor.exited, 0);
  assert.deepEqual(jsonLines(monitor.stdout).map(({ src, text }) => [src, text]), [["N0AX", "Hi"]]);
}

async function calling(links: string, { a }: RadioPair, far: AgwClient) {
  await far.listen(async (caller) => {
    await caller.write((await readBytes(caller, DATA.length)).reverse());
  }, { call: "N0DW" });
  const url = `agw://127.0.0.1:${a.agwPort}?links=${links}&bitrate=9600`;
  const args = ["connect", url, "N0DW", "--call", "N0AX", "--raw", "--wait"];
  const { code, stderr, bytes } = await ax(args, { input: DATA });
  assert.deepEqual([code, bytes], [0, DATA.toReversed()], stderr);
  assert.equal(/Connected to N0DW/.test(a.log), links === "engine");
}

async function serving(links: string, { a }: RadioPair, far: AgwClient) {
  using way = await cable(a.agwPort);
  const url = `${way.url}?links=${links}&bitrate=9600`;
  await using server = startAx(["serve", url, "--call", "N0AX", "--app", "echo"]);
  await server.shows(/echo/);
  for (const call of ["N0DW-1", "N0DW-2"]) {
    await using link = await far.connect("N0AX", { call });
    await link.writeLine(`hello from ${call}`);
    for await (const line of link.lines()) if (line === `hello from ${call}`) break;
    assert.equal(link.state, "connected");
    await link.close();
    if (call === "N0DW-1") await (way.cut(), server.shows(/reconnected/));
  }
  assert.equal(/Connected to N0DW-2/.test(a.log), links === "engine");
}

testWith({ programs: ["direwolf"] }, "agw:// ports work with Dire Wolf", async (t) => {
  // The channels run in real time, so they run side by side, and the steps only report.
  const runs: Record<string, Promise<void>> = { "in beacon and monitor": onAir(beaconAndMonitor) };
  for (const links of ["own", "engine"]) {
    runs[`in connect, with links=${links}`] = onAir((...on) => calling(links, ...on));
    runs[`in serve, with links=${links}, before and after a lost socket`] = onAir((...on) =>
      serving(links, ...on)
    );
  }
  await Promise.allSettled(Object.values(runs));
  for (const [name, run] of Object.entries(runs)) await t.step(name, () => run);
});
