import assert from "node:assert/strict";
import * as fc from "fast-check";
import { ByteWriter } from "../../../lib/base/byte_writer.ts";
import { createFrame } from "../../../lib/ax25/frame/create.ts";
import { encodeXid } from "../../../lib/ax25/frame/xid.ts";
import { KissCommand } from "../../../lib/ax25/framing/kiss.ts";
import { formatOfFile } from "../../../lib/analysis/text/output_formats.ts";
import { TimeWriter } from "../../../lib/analysis/text/time.ts";
import { hex, HI, holdsAsync, packet, show } from "../capture/support.ts";
import { holds } from "../../support/arbitrary.ts";
import { jsonLines } from "../../support/command.ts";

const link = { src: "N0CALL-1", dest: "N0BBS" };
const status = createFrame({ src: "N0CALL-1", dest: "APRS", via: "N0DIG*,WIDE2-1", info: ">Hi" });
const NOISE = "9c60868298986040";
const TRAFFIC = [
  packet(status),
  packet(createFrame({ ...link, type: "I", ns: 2, nr: 5, pf: true, info: "L\r" })),
  packet(createFrame({ ...link, type: "RR", nr: 100, modulo: 128 })),
  packet(createFrame({ ...link, pid: 0xcf, info: hex("ff0001020304") })),
  packet(new KissCommand(1, hex("1e"))),
  packet(NOISE),
];

Deno.test("text has a line for each packet, in columns", async () => {
  assert.deepEqual((await show("text", TRAFFIC)).split("\n"), [
    "0 N0CALL-1  > APRS      UI    cmd via N0DIG*,WIDE2-1: APRS status: Hi",
    "0 N0CALL-1  > N0BBS     I     cmd P ns=2 nr=5: L<0x0d>",
    "0 N0CALL-1  > N0BBS     RR    res nr=100 mod=128",
    "0 N0CALL-1  > N0BBS     UI    cmd pid=NET/ROM len=6 hex: ff0001020304",
    "0 KISS txdelay 300ms",
    `0 bad frame: address field ends after 8 bytes len=8 hex: ${NOISE}`,
    "",
  ]);
});

Deno.test("text shows the time, the direction and a hex view", async () => {
  const sent = [packet(HI, { time: 1500, dir: "tx", port: "vhf" })];
  assert.deepEqual((await show("text", sent, { hex: true })).split("\n"), [
    "1970-01-01T00:00:01.500Z vhf tx N0CALL    > TEST      UI    cmd: Hi",
    "    0000  a8 8a a6 a8 40 40 e0 9c 60 86 82 98 98 61 03 f0   ....@@..`....a..",
    `    0010  48 69${" ".repeat(45)}Hi`,
    "",
  ]);
  assert.match(await show("text", sent, { time: "none" }), /^vhf tx N0CALL/);
});

Deno.test("colour changes nothing but the colours", async () => {
  const coloured = await show("text", TRAFFIC, { colour: true });
  const plain = coloured.split("\x1b").map((part) => part.replace(/^\[[\d;]+m/, "")).join("");
  assert.notEqual(coloured, plain);
  assert.equal(plain, await show("text", TRAFFIC));
});

Deno.test("axlisten has a header and rows of text", async () => {
  assert.deepEqual((await show("axlisten", TRAFFIC.slice(0, 3))).split("\n"), [
    "0: fm N0CALL-1 to APRS via N0DIG* WIDE2-1 ctl UI^ pid=F0(Text) len 3",
    "0000  >Hi",
    "0: fm N0CALL-1 to N0BBS ctl I52+ pid=F0(Text) len 2",
    "0000  L.",
    "0: fm N0CALL-1 to N0BBS ctl RR100v",
    "",
  ]);
  const long = packet(createFrame({ ...link, info: "x".repeat(65) }));
  assert.match(await show("axlisten", [long]), /\n0000 {2}x{64}\n0040 {2}x\n$/);
});

Deno.test("tnc2 and hex report bad frames in comments, and leave KISS commands out", async () => {
  const error = "# bad frame: address field ends after 8 bytes";
  assert.equal(await show("tnc2", TRAFFIC.slice(4)), `${error}: ${NOISE}\n`);
  assert.equal(await show("hex", TRAFFIC.slice(4)), `${NOISE} ${error}\n`);
});

Deno.test("JSON has the documented keys in their order", async () => {
  const heard = packet(status, { time: Date.UTC(2026, 0, 1), dir: "rx" });
  assert.equal(
    await show("json", [heard, ...TRAFFIC.slice(4)]),
    '{"time":"2026-01-01T00:00:00.000Z","port":"0","dir":"rx","src":"N0CALL-1","dest":"APRS",' +
      '"via":["N0DIG*","WIDE2-1"],"type":"UI","cr":"command","pf":false,"pid":240,' +
      '"info":"3e4869","text":">Hi","aprs":{"type":"status","text":"Hi"}}\n' +
      `{"port":"0","error":"address field ends after 8 bytes","raw":"${NOISE}"}\n`,
  );
});

Deno.test("JSON has text exactly when the bytes are UTF-8", () => {
  const anyInfo = fc.oneof(fc.uint8Array(), fc.string({ unit: "binary" }));
  return holdsAsync(fc.property(anyInfo, async (info) => {
    const frame = createFrame({ ...link, info });
    const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(frame.info);
    const valid = new TextEncoder().encode(text).toHex() === frame.info.toHex();
    const record = JSON.parse(await show("json", [packet(frame)]));
    assert.deepEqual([record.info, record.text], [frame.info.toHex(), valid ? text : undefined]);
  }));
});

Deno.test("XID, FRMR and SREJ fields are decoded in JSON and in text", async () => {
  const packets = [
    createFrame({ ...link, type: "XID", info: encodeXid({ paclen: 256, window: 32 }) }),
    createFrame({ ...link, type: "FRMR", info: hex("ff 42 01") }),
    createFrame({ ...link, type: "SREJ", modulo: 128, nr: 1, info: hex("06 0a") }),
  ].map((frame) => packet(frame));
  const [xid, frmr, srej] = jsonLines(await show("json", packets));
  assert.deepEqual(
    [xid.xid, frmr.frmr.reasons, srej.srej, srej.modulo],
    [{ paclen: 256, window: 32 }, ["unknown-control"], [3, 5], 128],
  );
  assert.match(await show("text", packets), /paclen=256 window=32\n.*vs=1 vr=2.*\n.*srej=3,5\n/);
});

Deno.test("times are written as toISOString writes them, and local ones mean the same", () => {
  const [utc, local, out] = [new TimeWriter("utc"), new TimeWriter("local"), new ByteWriter()];
  holds(fc.property(fc.integer({ min: 1e11, max: 4e12 }), (time) => {
    utc.write(out, time + 0.9);
    assert.equal(out.takeText(), new Date(time).toISOString());
    local.write(out, time);
    assert.equal(Date.parse(out.takeText()), time);
  }));
});

Deno.test("a file's name tells its format", () => {
  const names = ["a.pcap", "a.pcapng", "PASS.KSS", "a.jsonl", "a.doc"];
  assert.deepEqual(names.map(formatOfFile), ["pcap", "pcapng", "kiss", "json", undefined]);
});
