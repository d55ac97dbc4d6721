import assert from "node:assert/strict";
import { AxError, type Connection, createFrame, isReceived, isSent, UsageError } from "@ax25/ax";
import { identifyPorts } from "../../lib/features/beacons/service.ts";
import { planPort } from "../../lib/features/station.ts";
import { TransmitTime } from "../../lib/station/transmit_time.ts";
import { Simulation } from "../support/simulation.ts";
import { messages, type Rig, stationTest, Wire } from "./wire.ts";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
/** With its header, this is on the air for 1.86 s at 1200 bit/s. */
const INFO = new Uint8Array(256);
const TIGHT = { txlimit: 10, txspan: "10m" };

/** Sends until the port refuses, and gives how many frames it took. */
async function flood({ station }: Pick<Rig, "station">, port = "vhf") {
  for (let sent = 0; sent < 100_000; sent++) {
    const error = await station.sendUI("ID", INFO, { port }).catch((error) => error);
    if (!error) continue;
    assert(error instanceof AxError && !(error instanceof UsageError));
    assert.match(
      error.message,
      /reached its txlimit, .* silent until \d{4}-\d\d-\d\d \d\d:\d\d UTC/,
    );
    return sent;
  }
  assert.fail("the port never refused");
}

stationTest("by default a flood is stopped after 18 hours of airtime", async (rig) => {
  const sent = await flood(rig);
  assert.equal(Math.round(sent * 1863 / HOUR * 10), 180);
  assert.equal(rig.wire.sent.length, sent);
  assert.match(messages(rig.events, "notice").join(), /^vhf: stopped transmitting: .*75% of 1d/);
});

stationTest("a port at its limit is silent but for its ID, and recovers", async (rig) => {
  const { station, wire, clock, events, answerTo } = rig;
  let served = 0;
  station.listen(() => served++);
  const id = createFrame({ src: "N0CALL", dest: "ID", info: "N0CALL" });
  const identification = identifyPorts(station, () => id, 5 * MINUTE);
  assert.equal(await flood(rig), 33);
  wire.take();
  await assert.rejects(station.connect("N0PEER"), /txlimit/);
  await assert.rejects(station.ports.get("vhf")!.send(id), /txlimit/);
  assert.deepEqual([await answerTo({ type: "SABM" }), served], [[], 0]);
  await station.ports.get("vhf")!.configure({ paclen: 64 });
  await clock.advance("10m");
  assert.deepEqual([wire.take(), await flood(rig)], [["N0CALL>ID UI"], 0]);
  await clock.advance("1m");
  assert.deepEqual(messages(events, "notice").map((line) => line.slice(0, 23)), [
    "vhf: stopped transmitti",
    "vhf: transmitting again",
  ]);
  assert.equal(await flood(rig), 32);
  identification.close();
}, TIGHT);

stationTest("a change of the limit ends a pause, or starts one", async (rig) => {
  const port = rig.station.ports.get("vhf")!;
  await flood(rig);
  await port.configure({ txlimit: 20 });
  assert.equal(await flood(rig), 32);
  await port.configure({ txlimit: 50 });
  await rig.station.sendUI("ID", INFO);
  await port.configure({ txlimit: 15 });
  assert.equal(await flood(rig), 0);
  await port.configure({ txlimit: 100 });
  for (let i = 0; i < 500; i++) await rig.station.sendUI("ID", INFO);
}, TIGHT);

stationTest("each transmission's txdelay counts", async ({ station, clock }) => {
  let sent = 0;
  for (; await station.sendUI("ID", "").then(() => true, () => false); sent++) {
    await clock.advance("3s");
  }
  assert.equal(sent, 29);
}, { ...TIGHT, txdelay: "2s" });

stationTest("a port with a txport uses that port's limit", async (rig) => {
  await rig.station.addPort("uhf", { interface: new Wire(), ...TIGHT });
  assert.deepEqual([await flood(rig, "vhf"), await flood(rig, "uhf")], [33, 0]);
}, { txport: "uhf" });

stationTest("a digipeater at 9600 bit/s with no bitrate stays under the limit", async (rig) => {
  const { station, wire, clock, events } = rig;
  station.router.on(isReceived, (frame, port) => port.send(frame));
  // One frame in and out each second is half of the real channel, and 370% of the supposed one.
  for (let second = 0; second < 2 * 3600; second++) {
    wire.hear({ dest: "ID", info: INFO });
    await clock.advance("1s");
  }
  assert.deepEqual([wire.sent.length, events], [2 * 3600, []]);
}, { txspan: "1h" });

Deno.test("links count for no more time than passes, however wrong the bit rate", () => {
  for (const [airtime, hours] of [[900, 19.9], [8 * 900, 17.8]]) {
    const time = new TransmitTime({ txdelay: 0, duplex: false, span: 24 * HOUR });
    let now = 0;
    for (; time.used(now) < 18 * HOUR; now += 1000) time.sent(airtime, true, now);
    assert.equal(Math.floor((now - 1000) / HOUR * 10) / 10, hours);
  }
});

Deno.test("only radio ports have a limit by default, and a URL can set one", () => {
  const limitOf = (url: string) => planPort("port", url).settings.txlimit;
  const radios = ["/dev/ttyUSB0", "tcp://127.0.0.1:8001", "agw://127.0.0.1:8000"];
  const wired = ["axudp://127.0.0.1:93", "axtcp://127.0.0.1:93", "loop:", "mqtt://127.0.0.1/a"];
  assert.deepEqual([radios.map(limitOf), wired.map(limitOf)], [[75, 75, 75], [100, 100, 100, 100]]);
  assert.equal(limitOf("loop:?txlimit=5&txspan=1h"), 5);
  assert.throws(() => limitOf("loop:?txlimit=0"), /txlimit/);
});

async function talkForEver(caller: Connection) {
  for (;;) await caller.write(INFO);
}

Deno.test("a link that talks without end is lost at the limit, and the port comes back", () => {
  const sim = new Simulation();
  return sim.run(async () => {
    const host = await sim.station("N0BBS", { txlimit: 25, txspan: "2h" });
    const user = await sim.station("N0CALL");
    host.addApp(talkForEver);
    let bytes = 0;
    host.router.on(isSent, ({ info }) => bytes += info.length);
    const link = await user.connect("N0BBS");
    await assert.rejects(link.readable.pipeTo(new WritableStream()), /link lost/);
    const airtime = bytes * 8 / 1.2;
    assert(airtime > 24 * MINUTE && airtime < 30 * MINUTE, `${airtime}`);
    await sim.sleep(2 * HOUR);
    assert.deepEqual(host.connections, []);
    assert(await (await user.connect("N0BBS")).read());
  });
});

Deno.test("hours of downloads do not meet the default limit, at any bit rate", async () => {
  for (const [bitrate, believed, hours] of [[300, 300, 12], [1200, 1200, 6], [9600, 1200, 3]]) {
    const sim = new Simulation({ bitrate });
    await sim.run(async () => {
      const host = await sim.station("N0BBS", { bitrate: believed });
      host.addApp(talkForEver);
      const link = await (await sim.station("N0CALL")).connect("N0BBS");
      while (sim.clock.now() < hours * HOUR) assert(await link.read());
      link.abort();
      assert.deepEqual(messages(sim.events, "notice"), []);
    });
  }
});
