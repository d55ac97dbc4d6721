import assert from "node:assert/strict";
import type { Packet, PortSettingsOptions } from "@ax25/ax";
import { toBytes } from "../../lib/base/bytes.ts";
import { hex, HI } from "../analysis/capture/support.ts";
import { Tnc } from "./tnc_rig.ts";

const hexOf = (text: string) => toBytes(text).toHex();
const typeByte = (channel: number) => channel === 12 ? "dbdc" : `${channel.toString(16)}0`;

Deno.test("each of the 16 channels sends with its own type byte and hears only itself", async () => {
  for (let channel = 0; channel < 16; channel++) {
    const tnc = new Tnc();
    const station = await tnc.station({ channel });
    const heard: Packet[] = [];
    station.router.watch((packet) => heard.push(packet));
    for (let each = 0; each < 16; each++) tnc.line.enqueue(hex(`c0 ${typeByte(each)} ${HI} c0`));
    await tnc.clock.advance("1s");
    assert.deepEqual(heard.map((packet) => packet.channel), [channel]);
    await station.sendUI("TEST", "Hi");
    assert.equal(tnc.got, `c0${typeByte(channel)}${HI}c0`);
  }
});

Deno.test("only the parameters that are set are sent, escaped and before any frame", async () => {
  const frame = `c010${HI}c0`;
  assert.equal(await new Tnc().beacon({ channel: 1, txdelay: "300ms" }), `c0111ec0${frame}`);
  const all = { txdelay: "1920ms", persist: 219, slottime: "100ms", txtail: "0", duplex: false };
  assert.equal(
    await new Tnc().beacon({ channel: 1, ...all }),
    ["c011dbdcc0", "c012dbddc0", "c0130ac0", "c01400c0", "c01500c0", frame].join(""),
  );
});

Deno.test("presets and own strings put a TNC into KISS and take it out again", async () => {
  const cases: [PortSettingsOptions, string, string][] = [
    [{ tnc: "tnc2" }, "\rKISS ON\rRESTART\r", "c0ffc0"],
    [{ tnc: "kantronics" }, "\rINTFACE KISS\rRESET\r", "c0ffc0"],
    [{ tnc: "kenwood", bitrate: 9600 }, "\rTC 1\rTN 2,0\rHBAUD 9600\rKISS ON\rRESTART\r", "c0ffc0"],
    [{ tnc: "tnc2", leave: "" }, "\rKISS ON\rRESTART\r", ""],
    [{ enter: "KISS ON\\rRESTART" }, "KISS ON\rRESTART\r", ""],
    [{ enter: "\\x18<0x1b>@K", leave: "\\xc0\\xff\\xc0" }, "\x18\x1b@K\r", "c0ffc0"],
  ];
  for (const [settings, enter, leave] of cases) {
    assert.equal(await new Tnc().beacon(settings), `${hexOf(enter)}c000${HI}c0${leave}`);
  }
});

Deno.test("a TNC gets time to restart, and to send its frame before it leaves KISS", async () => {
  const tnc = new Tnc();
  await tnc.beacon({ tnc: "tnc2", bitrate: 300 });
  const [restart, frame, leave] = tnc.written.slice(-3).map(({ at }) => at);
  assert.ok(frame - restart >= 2000);
  assert.ok(leave - frame >= 300 + 1000 * 18 * 8 / 300);
});

Deno.test("a lost TNC is tried ever less often, and is set up again when it is back", async () => {
  const tnc = new Tnc();
  const station = await tnc.station({ enter: "KISS", persist: 63 });
  const setUp = `${hexOf("KISS\r")}c0023fc0`;
  await tnc.clock.advance("1s");
  tnc.openings[0] = Math.round(tnc.clock.now());
  tnc.present = false;
  tnc.line.error(new Error("cut"));
  await tnc.clock.advance("50s");
  const waits = tnc.openings.slice(1).map((at, i) => at - tnc.openings[i]);
  assert.deepEqual(waits, [500, 1000, 2000, 4000, 8000, 15_000, 15_000]);
  await assert.rejects(station.sendUI("TEST", "Hi"), /tnc is down/);

  tnc.present = true;
  await tnc.clock.advance("20s");
  assert.equal(tnc.got, setUp + setUp);
  assert.deepEqual(tnc.events.map(({ type }) => type), ["port-down", "port-up"]);
});

Deno.test("bytes without frames bring one hint, and a working line none", async () => {
  const hints = async (...chunks: Uint8Array[]) => {
    const tnc = new Tnc();
    await tnc.station();
    for (const chunk of chunks) {
      tnc.line.enqueue(chunk);
      await tnc.clock.advance("1500ms");
    }
    await tnc.clock.advance("1m");
    return tnc.events.map(({ message }) => message).join("\n");
  };
  const [prompt, garbage] = [toBytes("cmd:"), hex("f8 80 c0 00 fe 78 c0 86")];
  assert.match(await hints(prompt, prompt, prompt, prompt), /^.*command mode.*$/);
  assert.match(await hints(garbage), /^.*baud.*$/);
  assert.equal(await hints(prompt, hex(`c0 00 ${HI} c0`), garbage), "");
  assert.equal(await hints(hex("c0 c0 c0")), "");
});
