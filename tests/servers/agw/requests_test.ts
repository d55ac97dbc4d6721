import assert from "node:assert/strict";
import { createFrame } from "@ax25/ax";
import { readText } from "../../../lib/protocols/agw/message.ts";
import { decodeHeard } from "../../../lib/protocols/agw/heard.ts";
import { decodeCapabilities, decodeVersion } from "../../../lib/protocols/agw/replies.ts";
import { encodeRaw, encodeVia } from "../../../lib/protocols/agw/requests.ts";
import { toBytes } from "../../../lib/base/bytes.ts";
import { encodeFrame } from "../../../lib/ax25/frame/encode.ts";
import { MAX_CALLSIGNS } from "../../../lib/servers/agw/client_links.ts";
import { PROBE_INTERVAL_MS } from "../../../lib/servers/agw/server.ts";
import { test } from "./rig.ts";

const MAX_BACKLOG = 60_000;
const TO_ID = { from: "N0APP", to: "ID" };

test("ports keep their numbers, and every question is answered for any port", async (rig) => {
  const { station, simulation: { channel } } = rig;
  const program = rig.join();
  assert.deepEqual(decodeVersion(await program.ask("R")), { major: 2005, minor: 127 });
  await station.addPort("hf", channel.port({ window: 2, txdelay: "500ms" }));
  await station.removePort("radio");
  assert.equal(readText(await program.ask("G")), "2;Port1 radio (closed);Port2 hf;");
  const { bitrate, window, txdelay } = decodeCapabilities(await program.ask("g", { port: 1 }))!;
  assert.deepEqual([bitrate, window, txdelay], [9600, 2, 500]);
  for (const port of [0, 200]) {
    assert.equal((await program.ask("g", { port })).length, 12);
    assert.deepEqual([await program.count("y", { port }), await program.count("Y")], [0, 0]);
  }
});

test("the heard list has twenty records, the latest first", async (rig) => {
  const program = rig.join();
  const heard = async () => {
    program.send("H");
    await program.ask("R");
    return program.got.splice(0).map(({ data }) => decodeHeard(data)?.call.toString());
  };
  const hear = async (calls: string[]) => {
    for (const call of calls) await rig.bbs.sendUI("ID", "1234", { call });
    await rig.simulation.sleep(5000);
  };
  await hear(["N1", "N2", "N1"]);
  assert.deepEqual(await heard(), ["N1", "N2", ...Array(18).fill(undefined)]);
  assert.equal(decodeCapabilities(await program.ask("g"))?.received, 3 * 20);
  const many = Array.from({ length: 25 }, (_, index) => `K${index}`);
  await hear(many);
  assert.deepEqual(await heard(), many.slice(5).reverse());
  await rig.simulation.sleep(120_000);
  assert.equal(decodeCapabilities(await program.ask("g"))?.received, 0);
});

test("UI and raw frames go out whole, and what cannot is logged once", async (rig) => {
  const [lines, program] = [await rig.simulation.monitor(), rig.join()];
  const raw = (options = {}) =>
    encodeRaw(0, encodeFrame(createFrame({ src: "N0APP", dest: "N0FAR", ...options })));
  program.send("M", { from: "n0app-0", to: "ID" }, "a\0b");
  program.send("V", { ...TO_ID, pid: 0xcc }, encodeVia(["N0DIG", "WIDE2-1"], toBytes("c")));
  program.send("K", {}, raw({ type: "DISC" }));
  program.send("Z", {}, "data of a kind that is not known");
  for (let round = 0; round < 2; round++) {
    program.send("M", { to: "ID" }, "no callsign");
    program.send("M", { ...TO_ID, port: 3 }, "no such port");
    program.send("V", TO_ID, Uint8Array.of(5, 65));
    program.send("K", {}, raw().subarray(0, 9));
    program.send("K", {}, raw().fill(0x40, 8, 14));
  }
  await rig.simulation.sleep(5000);
  assert.equal(lines.length, 3);
  assert.match(
    lines.join("\n"),
    /^N0APP>ID:a<0x00>b\nN0APP>ID,N0DIG,WIDE2-1:.*c\nN0APP>N0FAR.*DISC/,
  );
  assert.deepEqual(rig.log.slice(1).map((line) => line.slice(9, 18)), [
    ...["refused M", "refused M", "refused V", "refused K", "refused K"],
  ]);
});

test("monitoring is toggled, and a client gets no raw frame of its own back", async (rig) => {
  const [sender, other, quiet, qtTerm] = [rig.join(), rig.join(), rig.join(), rig.join()];
  for (const kind of "mk") for (const program of [sender, other, quiet, quiet]) program.send(kind);
  for (const _ of "12") qtTerm.send("m", {}, new Uint8Array(12));
  await rig.bbs.sendUI("ID", "heard");
  await rig.simulation.sleep(2000);
  sender.send("M", TO_ID, "sent");
  await rig.simulation.sleep(2000);
  const kinds = [sender, other, quiet, qtTerm].map(({ got }) => got.map((m) => m.kind).join(""));
  assert.deepEqual(kinds, ["UKT", "UKTK", "", "UT"]);
  assert.match(
    readText(other.got[0].data),
    /^ 1:Fm N0BBS To ID <UI pid=F0 Len=5 >\[.{8}]\rheard\r$/,
  );
  const far = await rig.link(sender);
  await far.writeLine("hi").then(() => far.flush());
  await rig.simulation.sleep(5000);
  const rawFrom = ({ got }: typeof sender) =>
    new Set(got.filter(({ kind }) => kind === "K").map(({ from }) => from));
  assert.deepEqual([rawFrom(sender).has("N0APP"), rawFrom(other).size], [false, 2]);
  assert.deepEqual(new Set(qtTerm.got.map(({ kind }) => kind)), new Set("UTSI"));
});

test("a callsign has one owner at a time, among clients and apps", async (rig) => {
  const [first, second] = [rig.join(), rig.join()];
  rig.station.addApp(() => {}, { ssid: 5 });
  assert(await first.register("N0APP") && await first.register("n0app-0"));
  second.send("x", { from: "N0APP" });
  for (const call of ["N0APP", "N0AX-5", "", "TOOLONGG"]) assert(!await second.register(call));
  first.send("x", { from: "N0APP-0" });
  await first.ask("R");
  assert(await second.register("N0APP"));
  for (let index = 0; index <= MAX_CALLSIGNS; index++) {
    assert.equal(await first.register(`N${index}`), index < MAX_CALLSIGNS);
  }
});

test("a flood waits in its socket, and ends when its client has gone", async (rig) => {
  const [flooder, other] = [rig.join(), rig.join()];
  const { simulation } = rig;
  let sent = 0;
  rig.station.router.on((_, __, dir) => dir === "tx", () => sent++);
  const secondsSent = () => sent * (16 + 250) * 8 / 1200;
  for (let index = 0; index < 5000; index++) flooder.send("M", TO_ID, new Uint8Array(250));
  await simulation.sleep(60_000);
  assert(Math.abs(secondsSent() - 60 - MAX_BACKLOG / 1000) < 5, `${secondsSent()}`);
  assert(Math.abs(await other.count("y") - sent / 2) < 5);
  flooder.leave();
  await simulation.sleep(3_600_000);
  assert(secondsSent() < 65 + (MAX_BACKLOG + PROBE_INTERVAL_MS) / 1000, `${secondsSent()}`);
  assert(flooder.isDropped);
}, { bitrate: 1200 });

test("Xastir's digipeated path, with a star and a blank, goes out", async (rig) => {
  const lines = await rig.simulation.monitor();
  rig.join().send("V", TO_ID, encodeVia(["N0XAS*", ""], toBytes("again")));
  await rig.simulation.sleep(5000);
  assert.deepEqual(lines, ["N0APP>ID,N0XAS*:again"]);
});
