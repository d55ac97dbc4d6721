import assert from "node:assert/strict";
import { isReceived, Station } from "@ax25/ax";
import { HI } from "../analysis/capture/support.ts";
import { Tnc } from "./tnc_rig.ts";

Deno.test("a frame with a bad checksum is counted and dropped, with one notice", async () => {
  const tnc = new Tnc();
  const station = await tnc.station({ checksum: "bpq" });
  const heard: string[] = [];
  station.router.watch(({ frame }) => heard.push(`${frame}`));
  tnc.say(`c000${HI}88c0c000${HI}87c0c000${HI}89c0`);
  await tnc.clock.advance("1s");
  assert.deepEqual(heard, ["N0CALL>TEST:Hi"]);
  const { received, dropped } = station.ports.get("tnc")!.stats;
  assert.deepEqual([received, dropped.checksum], [{ frames: 1, bytes: 18 }, 2]);
  assert.match(tnc.events.map(({ message }) => message).join("\n"), /^.*checksum=bpq\?$/);
});

Deno.test("parameters can be held back, and a hardware command is sent only once", async () => {
  const tnc = new Tnc();
  const station = await tnc.station({ parameters: false, txdelay: "100ms", hardware: "\\x16" });
  await station.ports.get("tnc")!.configure({ persist: 1 });
  assert.equal(tnc.got, "c00616c0");
});

/** When each try of a call is handed to a TNC that echoes it after `delay`. */
async function triesOfCall(delay: number | undefined, acktimeout = "30s") {
  const tnc = new Tnc();
  const station = await tnc.station({ ackmode: true, acktimeout, t1: "3s" });
  tnc.onWrite = (hex) => {
    if (delay !== undefined) tnc.clock.after(delay, () => tnc.say(`${hex.slice(0, 8)}c0`));
  };
  station.connect("N0BBS").catch(() => {});
  await tnc.clock.advance("1m");
  assert(tnc.written.every(({ hex }) => hex.startsWith("c00c")));
  return { gap: tnc.written[1].at - tnc.written[0].at, events: tnc.events };
}

Deno.test("with ACKMODE, T1 starts at the echo, be it early or late", async () => {
  for (const delay of [10, 20_000]) {
    const { gap, events } = await triesOfCall(delay);
    assert.deepEqual([Math.round(gap), events], [delay + 3000, []]);
  }
});

Deno.test("a lost echo holds T1 up for acktimeout and no longer, and is reported", async () => {
  const { gap, events } = await triesOfCall(undefined, "10s");
  assert(gap > 13_000 && gap < 14_000, `${gap}`);
  assert.match(events.map(({ message }) => message).join("\n"), /^.*has not confirmed.*$/);
});

Deno.test("the backlog lasts until the echo, and a later echo stands for a lost one", async () => {
  const tnc = new Tnc();
  const station = await tnc.station({ ackmode: true });
  const port = station.ports.get("tnc")!;
  await Promise.all([station.sendUI("TEST", "Hi"), station.sendUI("TEST", "Hi")]);
  await tnc.clock.advance("10s");
  assert.equal(Math.round(port.backlog), 284);
  tnc.say(`${tnc.written[1].hex.slice(0, 8)}0cc0`);
  await tnc.clock.advance("1ms");
  assert.equal(port.backlog, 0);
});

Deno.test("TNCs on one line are polled in turn, and an absent one costs little", async () => {
  const tnc = new Tnc();
  const station = await tnc.station({ polled: true }, [1, 2]);
  const heard: string[] = [];
  station.router.on(isReceived, (_, port) => heard.push(port.name));
  const news = [`c010${HI}c0`];
  tnc.onWrite = (poll) => {
    if (poll !== "c02ec0") tnc.say(poll === "c01ec0" && news.pop() || poll);
  };
  await tnc.clock.advance("30s");
  const polls = (channel: number) => tnc.written.filter(({ hex }) => hex === `c0${channel}ec0`);
  assert.deepEqual(heard, ["1"]);
  assert(polls(0).length > 500 && Math.abs(polls(0).length - polls(1).length) <= 1);
  assert(polls(2).length >= 8 && polls(2).length <= 13, `${polls(2).length}`);
  assert.match(tnc.events.map(({ message }) => message).join("\n"), /^.*on channel 2.*$/);
});

Deno.test("a slave speaks only when its own address is polled, one frame at a time", async () => {
  const tnc = new Tnc();
  const station = await tnc.station({ slave: true, channel: 1, txdelay: "100ms" });
  await Promise.all([station.sendUI("TEST", "Hi"), station.sendUI("TEST", "Hi")]);
  const answers: string[] = [];
  for (const poll of ["c00ec0", "c01ec0", "c01ec0", "c01ec0"]) {
    tnc.say(poll);
    await tnc.clock.advance("1s");
    answers.push(tnc.written.splice(0).map(({ hex }) => hex).join());
  }
  assert.deepEqual(answers, ["", `c010${HI}c0`, `c010${HI}c0`, "c01ec0"]);
  await station.sendUI("TEST", "Hi");
  await assert.rejects(tnc.clock.run(station.close()), /does not poll/);
});

Deno.test("what cannot work is refused with the reason, before anything is opened", async () => {
  const cases: [string, RegExp][] = [
    ["/dev/none?flow=software", /0x11 and 0x13 out of KISS frames/],
    ["/dev/none?framing=fcs", /does not mark where a frame ends/],
    ["tcp-listen://1?framing=ax25", /does not mark where a frame ends/],
    ["/dev/none?polled&slave", /cannot both poll and be polled/],
    ["/dev/none?framing=nrs&ackmode", /belongs to KISS/],
    ["/dev/none?checksum=smack&channel=8", /no channel above 7/],
    ["/dev/none?checksum=flexnet&ackmode", /no such frames/],
    ["loop:?channel=1", /has only 0/],
    ["loop:?baud=9600", /no meaning for a loop port/],
    ["axudp:", /needs a host/],
    ["axudp:?partners=N0AAA@", /is not a partner/],
    ["axudp://127.0.0.1:9000?local=9000", /would send to itself/],
    ["axip://127.0.0.2:93", /has no port numbers/],
    ["axtcp-listen://0.0.0.0:9393", /say which may connect/],
  ];
  for (const [url, message] of cases) {
    await assert.rejects(Station.open({ ports: { url } }), { name: "UsageError", message }, url);
  }
});

Deno.test("Linux's checksum probes on a line are named once, and real channels are not", async () => {
  const tnc = new Tnc();
  await tnc.station();
  tnc.say(`c080${HI}c0c020${HI}c0`);
  await tnc.clock.advance("1s");
  assert.equal(tnc.events.length, 0);
  tnc.say(`c080${HI}ecbdc0c020${HI}c5b5c0`.repeat(2));
  await tnc.clock.advance("1s");
  assert.match(tnc.events.map(({ message }) => message).join("\n"), /^.*Linux.*kissparms -c 1.*$/);
});
