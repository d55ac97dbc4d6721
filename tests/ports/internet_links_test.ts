import assert from "node:assert/strict";
import { isReceived, type PortOptions, Station } from "@ax25/ax";
import { VirtualClock } from "@ax25/ax/sim";
import { toBytes } from "../../lib/base/bytes.ts";
import { HostWatch } from "../../lib/ports/partners/host_watch.ts";
import { HI } from "../analysis/capture/support.ts";
import { AX, run } from "../support/command.ts";
import { testInNetwork } from "../support/private_network.ts";
import { reservePort } from "../support/reserved_port.ts";
import { Socket } from "../support/socket.ts";
import { modem } from "../support/tnc.ts";
import { udpPeer } from "../support/udp.ts";
import { until } from "../support/until.ts";

const DATAGRAM = `${HI}fc7b`;

/** A station, and what it hears as `port destination`. */
async function open(call: string | undefined, ports: Record<string, PortOptions>) {
  const [heard, said]: string[][] = [[], []];
  const station = await Station.open({ call, ports, onEvent: ({ message }) => said.push(message) });
  station.router.on(isReceived, ({ dest }, port) => heard.push(`${port.name} ${dest}`));
  return Object.assign(station, { heard, said });
}

/** Waits for a last frame that all get, and gives the destinations of those before it. */
async function before(last: string, { heard }: { heard: string[] }) {
  await until(() => heard.at(-1)?.endsWith(last));
  return heard.slice(0, -1).map((each) => each.split(" ")[1]);
}

Deno.test("ports share a local UDP port, and count what they drop", async () => {
  await using a = await udpPeer(), b = await udpPeer(), stranger = await udpPeer();
  const local = reservePort();
  const url = ({ port }: { port: number }) => `axudp://127.0.0.1:${port}?local=${local}`;
  await using station = await open("N0CALL", { a: url(a), b: url(b) });
  await stranger.send(DATAGRAM, local);
  for (const hex of [`${HI}0000`, "41".repeat(5000), toBytes("Keepalive").toHex(), DATAGRAM]) {
    await b.send(hex, local);
  }
  await until(() => station.heard.length > 0);
  assert.deepEqual(station.heard, ["b TEST"]);
  const drops = (name: string) => {
    const { stranger, checksum, oversize } = station.ports.get(name)!.stats.dropped;
    return [stranger, checksum, oversize];
  };
  assert.deepEqual([drops("a"), drops("b")], [[1, 0, 0], [1, 1, 1]]);
  await station.removePort("b");
  await station.sendUI("TEST", "Hi");
  await until(() => a.got.length > 0);
  assert.deepEqual([a.got, b.got], [[DATAGRAM], []]);
});

Deno.test("a table sends by next hop, and broadcasts only to those flagged", async () => {
  const [local, a, b] = [reservePort(), reservePort(), reservePort()];
  const partners = [`N0AAA@127.0.0.1:${a}/broadcast`, `N0AAA-2@127.0.0.1:${b}`];
  await using hub = await open("N0HUB", { inet: { url: "axudp:", local: `${local}`, partners } });
  await using one = await open(undefined, { inet: `axudp://127.0.0.1:${local}?local=${a}` });
  await using two = await open(undefined, { inet: `axudp://127.0.0.1:${local}?local=${b}` });
  for (const dest of ["N0AAA-1", "N0AAA-2", "NODES"]) await hub.sendUI(dest, "");
  await hub.sendUI("N0AAA-3", "", { via: ["N0DIG*", "N0AAA-2"] });
  const calling = new AbortController();
  const abandoned = assert.rejects(hub.connect("N0NONE", { signal: calling.signal }));
  await until(() => hub.ports.get("inet")!.stats.dropped.unroutable > 0);
  calling.abort();
  await abandoned;
  for (const hop of ["N0AAA", "N0AAA-2"]) await hub.sendUI("END", "", { via: [hop] });
  assert.deepEqual(await before("END", one), ["N0AAA-1", "NODES"]);
  assert.deepEqual(await before("END", two), ["N0AAA-2", "N0AAA-3"]);
});

Deno.test("an allowed stranger is answered, up to the limit of clients", async () => {
  await using noisy = await udpPeer(), first = await udpPeer(), second = await udpPeer();
  const local = reservePort();
  await using hub = await open("N0CALL", { i: `axudp:?local=${local}&allow=127.0.0.1&clients=1` });
  await noisy.send("010203", local);
  for (const peer of [first, second]) await peer.send(DATAGRAM, local);
  await until(() => hub.ports.get("i")!.stats.dropped.stranger === 1);
  await hub.sendUI("TEST", "Hi");
  await until(() => first.got.length > 0);
  assert.deepEqual([noisy.got, first.got, second.got], [[], [DATAGRAM], []]);
});

Deno.test("keep-alives fill silences only", async () => {
  await using peer = await udpPeer();
  const clock = new VirtualClock();
  const ports = { inet: `axudp://127.0.0.1:${peer.port}?keepalive=1m` };
  const station = await Station.open({ call: "N0CALL", clock, ports });
  const after = async (time: string, count: number) => {
    await clock.advance(time);
    await until(() => peer.got.length >= count);
  };
  await after("50s", 1);
  await station.sendUI("TEST", "Hi");
  await after("50s", 2);
  await station.sendUI("TEST", "Hi");
  await after("61s", 4);
  const keepAlive = toBytes("Keepalive").toHex();
  assert.deepEqual(peer.got, [keepAlive, DATAGRAM, DATAGRAM, keepAlive]);
  await station.close();
});

Deno.test("a host name is looked up again, and keeps its address while that fails", async () => {
  const clock = new VirtualClock();
  const answers = [["192.0.2.1"], [], ["192.0.2.2"]];
  const host = new HostWatch("peer.example", clock, () => Promise.resolve(answers.shift()!));
  await host.refresh();
  await clock.advance("5m");
  assert.deepEqual([host.addresses, answers.length], [["192.0.2.1"], 1]);
  await clock.advance("30s");
  assert.deepEqual(host.addresses, ["192.0.2.2"]);
});

Deno.test("an AXTCP station is server and client, and frames reach only their partner", async () => {
  const [up, here] = [reservePort(), reservePort()].map((port) => `127.0.0.1:${port}`);
  await using hub = await open("N0HUB", { i: `axtcp-listen://${here}?partners=${up}` });
  await using server = await open("N0UP", { i: `axtcp-listen://${up}` });
  await using a = await open("N0AAA", { i: `axtcp://${here}?aliases=ALPHA1` });
  await using b = await open("N0BBB", { i: `axtcp://${here}` });
  await until(() => server.said.some((line) => line.endsWith("connected")));
  await until(() => hub.said.some((line) => line.includes("connected to")));
  for (const station of [server, a, b]) await station.sendUI("ID", "", { via: ["WIDE1-1"] });
  await until(() => hub.heard.length === 3);
  for (const dest of ["N0AAA", "ALPHA1", "N0BBB", "N0UP", "END"]) await hub.sendUI(dest, "x");
  assert.deepEqual(await before("END", a), ["N0AAA", "ALPHA1"]);
  assert.deepEqual(await before("END", b), ["N0BBB"]);
  assert.deepEqual(await before("END", server), ["N0UP"]);
});

Deno.test("an AXTCP client that may not transmit does not name itself", async () => {
  for (const [call, query] of [[undefined, ""], ["N0CALL", "&transmit=false"]]) {
    using server = modem();
    await using _ = await open(call, { i: `ax${server.url}?keepalive=1m${query}` });
    using line = new Socket(await server.accept());
    await line.gets("00020000");
  }
});

testInNetwork(
  { programs: ["setpriv"] },
  "a missing privilege is named, with its cure",
  async () => {
    const cases = [
      ["axip://127.0.0.2", "CAP_NET_RAW"],
      ["ether://lo", "CAP_NET_RAW"],
      ["axudp://127.0.0.1:10093?local=93", "CAP_NET_BIND_SERVICE"],
      ["axtcp-listen://93", "CAP_NET_BIND_SERVICE"],
    ];
    for (const [url, capability] of cases) {
      const command = ["--bounding-set=-net_raw,-net_bind_service", Deno.execPath(), ...AX];
      const { code, stderr } = await run("setpriv", [...command, "monitor", url, "-d", "1s"]);
      assert.match(stderr, new RegExp(`^ax: .*AmbientCapabilities=${capability}\n$`));
      assert.equal(code, 1);
    }
  },
);
