import assert from "node:assert/strict";
import { Station } from "@ax25/ax";
import { systemClock as clock } from "../../lib/base/clock.ts";
import { bindUdp } from "../../lib/net/sockets/udp.ts";
import { Attachment } from "../../lib/station/attachment.ts";
import { site } from "../config/support.ts";
import { testWith } from "../support/needs.ts";
import { testInNetwork } from "../support/private_network.ts";
import { reservePort } from "../support/reserved_port.ts";
import { tempFolder } from "../support/temp.ts";
import { plugIn, SOCAT } from "../support/tnc.ts";
import { until } from "../support/until.ts";
import { openDescriptors } from "./soak.ts";

Deno.test("ports keep the order of the file through reloads that open them again", async () => {
  await using it = await site("ports: { vhf: 'air:a', uhf: 'air:b' }");
  const order = () => [...it.station().ports.keys()].join();
  assert(await it.reload("ports: { vhf: 'air:c', uhf: 'air:b' }"));
  assert.equal(order(), "vhf,uhf");
  assert(!await it.reload("ports: { vhf: 'air:a', uhf: 'air:b' }\nlog: station.yaml/log"));
  assert.equal(order(), "vhf,uhf");
  assert(await it.reload("ports: { hf: 'air:d', uhf: 'air:b', vhf: 'air:c' }"));
  assert.equal(order(), "hf,uhf,vhf");
});

Deno.test("no listener takes a name that leads to the app at the station's address", async () => {
  await using it = await site(
    "alias: HILL\nports: { vhf: 'air:a?call=N1BBS&aliases=TOP', uhf: 'air:b' }\napps: [echo]",
  );
  for (const call of ["HILL", "N1BBS", "TOP"]) {
    assert.throws(() => it.station().listen(() => {}, { call }), /app echo listens on \w+ already/);
  }
  it.station().listen(() => {}, { call: "TOP", ports: ["uhf"] });
});

testInNetwork({}, "a TUN device can be opened again as soon as it is closed", async () => {
  const { TunDevice } = await import("../../lib/platform/linux/tun.ts");
  const address = { text: "44.128.0.1/24", ip: 0x2c800001, mask: 0xffffff00 };
  for (let round = 0; round < 60; round++) {
    const device = new TunDevice({ name: "ax0", persistent: false, address, mtu: 256, routes: [] });
    const wire = new Attachment("ax0", device, { clock, heard() {}, reopened() {}, report() {} });
    await wire.open();
    wire.start();
    await new Promise((resolve) => setTimeout(resolve, 3));
    await wire.close();
  }
});

Deno.test("a UDP socket that is closed first sends what it was given", async () => {
  const port = reservePort();
  const [to, got] = [{ address: "127.0.0.1", port }, [] as Uint8Array[]];
  const events = { failed: assert.ifError, received: (bytes: Uint8Array) => got.push(bytes) };
  const [near, far] = [await bindUdp({ ...to, port: 0 }, events), await bindUdp(to, events)];
  await Promise.all([near.send(Uint8Array.of(7), to), near.close()]);
  await until(() => got.length > 0);
  await far.close();
  assert.deepEqual(got, [Uint8Array.of(7)]);
});

testWith(SOCAT, "a serial port that is closed keeps no descriptor", async () => {
  using folder = tempFolder();
  await using _tnc = await plugIn(folder.file("tnc"));
  const device = Deno.realPathSync(folder.file("tnc"));
  const station = await Station.open({ ports: { vhf: device } });
  assert(openDescriptors().includes(device));
  await station.close();
  await until(() => !openDescriptors().includes(device));
});
