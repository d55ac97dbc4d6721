import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { decodeHeard, encodeHeard } from "../../../lib/protocols/agw/heard.ts";
import { AgwParser, encodeMessage } from "../../../lib/protocols/agw/message.ts";
import {
  decodeMonitorText,
  encodeMonitorText,
  monitorKind,
} from "../../../lib/protocols/agw/monitor_text.ts";
import { decodeNotice, encodeNotice } from "../../../lib/protocols/agw/replies.ts";
import {
  decodeLogin,
  decodeVia,
  encodeLogin,
  encodeVia,
} from "../../../lib/protocols/agw/requests.ts";
import { concat, toBytes } from "../../../lib/base/bytes.ts";
import { Address, createFrame } from "../../../lib/mod.ts";
import * as fc from "fast-check";
import * as replies from "../../../lib/protocols/agw/replies.ts";

const hex = (text: string) => new Uint8Array(Buffer.from(text.replaceAll(" ", ""), "hex"));
const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

const HI = { kind: "M", port: 0, pid: 0xf0, from: "N0CALL-1", to: "TEST", data: toBytes("Hi") };
const HI_BYTES = hex(
  "000000004D00F000 4E3043414C4C2D310000 54455354000000000000 02000000 00000000 4869",
);
const NOON = Date.UTC(2024, 0, 1, 12, 34, 56);

Deno.test("a message has the layout of the API, and garbage after a NUL is ignored", () => {
  assert.deepEqual(encodeMessage(HI), HI_BYTES);
  const dirty = HI_BYTES.slice().fill(0x55, 23, 28).fill(0x55, 32, 36);
  assert.deepEqual([...new AgwParser().push(dirty)], [HI]);
});

Deno.test("messages are found however the stream is cut", () => {
  const stream = concat([HI_BYTES, HI_BYTES, HI_BYTES]);
  for (let size = 1; size <= stream.length; size++) {
    const [parser, found] = [new AgwParser(), [] as unknown[]];
    for (let at = 0; at < stream.length; at += size) {
      found.push(...parser.push(stream.subarray(at, at + size)));
    }
    assert.deepEqual(found, [HI, HI, HI]);
    assert.equal(parser.pending, 0);
  }
});

Deno.test("a length beyond the cap is refused at its header, after the messages before it", () => {
  const messages = new AgwParser(2).push(concat([HI_BYTES, HI_BYTES.with(28, 3).subarray(0, 36)]));
  assert.deepEqual(messages.next().value, HI);
  assert.throws(() => messages.next(), /claims 3 bytes, and the most is 2/);
});

Deno.test("version, capabilities and counts are as Dire Wolf sends them", () => {
  const version = hex("D5070000 7F000000");
  assert.deepEqual(replies.decodeVersion(version), { major: 2005, minor: 127 });
  assert.deepEqual(replies.encodeVersion({ major: 2005, minor: 127 }), version);
  const record = hex("00 01 19 04 C8 04 07 00 01000000");
  const port = {
    ...{ bitrate: 1200, traffic: 1, txdelay: 250, txtail: 40, persist: 200, slottime: 40 },
    ...{ window: 7, links: 0, received: 1 },
  };
  assert.deepEqual(replies.decodeCapabilities(record), port);
  assert.deepEqual(replies.encodeCapabilities(port), record);
  const extreme = replies.encodeCapabilities({ ...port, bitrate: 300, links: 999 });
  assert.deepEqual([extreme[0], extreme[7]], [0, 255]);
  assert.equal(replies.decodeCount(replies.encodeCount(70_000)), 70_000);
});

Deno.test("port lists are read in each engine's spelling", () => {
  const ports = (list: string) =>
    replies.decodePorts(toBytes(list))?.map(({ port, description }) => `${port} ${description}`);
  assert.deepEqual(ports("2;Port1 VHF;Port2 HF;\0junk;"), ["0 VHF", "1 HF"]);
  assert.deepEqual(ports("2;Port1 a;Port2 INVALID CHANNEL;Port3 b;"), ["0 a", "2 b"]);
  assert.deepEqual(ports("2;VHF;\x1b[2J;"), ["0 VHF", "1 <0x1b>[2J"]);
  assert.equal(ports("hello"), undefined);
  assert.equal(text(replies.encodePorts([{ port: 0, description: "a;b" }])), "1;Port1 a,b;\0");
});

Deno.test("a heard record has text and two binary times, and either is enough", () => {
  const heard = { call: Address.parse("N0CALL-1"), first: NOON, last: NOON + 304_000 };
  const line = " N0CALL-1 Mon,01Jan2024 12:34:56  Mon,01Jan2024 12:40:00\0";
  const record = encodeHeard(heard);
  assert.equal(text(record.subarray(0, -32)), line);
  assert.deepEqual(record.subarray(-32, -16), hex("E807 0100 0100 0100 0C00 2200 3800 0000"));
  assert.deepEqual(decodeHeard(toBytes(line)), heard);
  assert.deepEqual(decodeHeard(concat([toBytes("N0CALL-1 lundi\0"), record.subarray(-32)])), heard);
  assert.equal(decodeHeard(encodeHeard()), undefined);
});

Deno.test("logins and via lists go both ways", () => {
  const login = { user: "N0CALL", password: "sécret" };
  assert.equal(encodeLogin(login).length, 510);
  assert.deepEqual(decodeLogin(encodeLogin(login)), login);
  assert.throws(() => encodeLogin({ user: "", password: "x".repeat(255) }), /at most 254 bytes$/);
  const data = encodeVia(["N0DIG", "WIDE2-1"], toBytes("Hi"));
  assert.equal(text(data), "\x02N0DIG\0\0\0\0\0WIDE2-1\0\0\0Hi");
  assert.deepEqual(decodeVia(data), { via: ["N0DIG", "WIDE2-1"], info: toBytes("Hi") });
  assert.equal(decodeVia(data.subarray(0, 20)), undefined);
});

Deno.test("each notice is told from the others", () => {
  for (const notice of ["incoming", "outgoing", "disconnected", "timed-out"] as const) {
    assert.equal(decodeNotice(encodeNotice(notice, "N0BBS")).notice, notice);
  }
  assert.equal(text(encodeNotice("incoming", "N0BBS")), "*** CONNECTED To Station N0BBS\r\0");
});

Deno.test("monitor text is written as AGWPE writes it", () => {
  const ends = { src: "N0CALL", dest: "TEST" };
  const frames = [
    createFrame({ ...ends, via: "A*,B", info: "Hi" }),
    createFrame({ ...ends, type: "I", pf: true, nr: 1, ns: 4, info: "Hi" }),
    createFrame({ ...ends, type: "RR", pf: true, nr: 2 }),
    createFrame({ ...ends, type: "SABM", pf: true }),
  ];
  assert.deepEqual(
    frames.map((frame) => monitorKind(frame) + text(encodeMonitorText(frame, 0, NOON))),
    [
      "U 1:Fm N0CALL To TEST Via A*,B <UI pid=F0 Len=2 >[12:34:56]\rHi\r\0",
      "I 1:Fm N0CALL To TEST <I P R1 S4 pid=F0 Len=2 >[12:34:56]\rHi\r\0",
      "S 1:Fm N0CALL To TEST <RR P/F R2 >[12:34:56]\r\0",
      "S 1:Fm N0CALL To TEST <SABM P>[12:34:56]\r\0",
    ],
  );
});

Deno.test("monitor text gives back any info, and is read in each engine's spelling", () => {
  fc.assert(fc.property(fc.uint8Array(), (info) => {
    const frame = createFrame({ src: "N0CALL", dest: "ID", info });
    assert.deepEqual(decodeMonitorText(encodeMonitorText(frame, 0, NOON)).info, info);
  }));
  for (const rest of ["S0 R1 pid=0xF0 Len=9 P=0 >\rHi\r\0", "C P S4 R1 pid=F0 Len=2>\rHi\r"]) {
    const { via, type, pid, info } = decodeMonitorText(toBytes(` 1:Fm A To B Via C,D <I ${rest}`));
    assert.deepEqual([via, type, pid, text(info)], [["C", "D"], "I", 0xf0, "Hi"]);
  }
});

Deno.test("no data makes a decoder throw", () => {
  const decoders = [
    ...[
      replies.decodeVersion,
      replies.decodePorts,
      replies.decodeCapabilities,
      replies.decodeCount,
    ],
    ...[decodeHeard, decodeMonitorText, decodeNotice, decodeLogin, decodeVia],
  ];
  fc.assert(fc.property(fc.uint8Array({ maxLength: 60, size: "max" }), (data) => {
    for (const decode of decoders) assert.doesNotThrow(() => decode(data));
  }));
});
