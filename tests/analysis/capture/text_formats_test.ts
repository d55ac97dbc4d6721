import assert from "node:assert/strict";
import { toAirFrame } from "../../../lib/analysis/capture/wire.ts";
import { BadFrame, type Frame } from "../../../lib/ax25/frame/frame.ts";
import { HI, HI_LINE, lines, read, show } from "./support.ts";

Deno.test("the prefixes of Dire Wolf and kissutil give the port, time and direction", async () => {
  const prefixes = ["[1]", "[2.1]", "[0.1.2 12:00:00]", "[3L]", "[0 2026-01-01T00:00:00Z]", "[ig]"];
  const packets = await read(prefixes.map((prefix) => `${prefix} ${HI_LINE}\n`).join(""));
  assert.deepEqual(packets.map(({ frame, port, time, dir }) => [`${frame}`, port, time, dir]), [
    [HI_LINE, "1", undefined, undefined],
    [HI_LINE, "2", undefined, undefined],
    [HI_LINE, "0", undefined, undefined],
    [HI_LINE, "3", undefined, "tx"],
    [HI_LINE, "0", Date.UTC(2026, 0, 1), undefined],
    [HI_LINE, "ig", undefined, undefined],
  ]);
});

Deno.test("what Dire Wolf prints between frames is passed over", async () => {
  const console = `Dire Wolf version 1.6\nReading config\n\nN0CALL audio level = 50(12/9)\n` +
    `\x1b[38;2;0;192;0m[0.3] ${HI_LINE}\nStatus Report, a > b: c\n`;
  assert.deepEqual(await lines(console), [HI_LINE]);
});

Deno.test("a bad line is reported with its number, and reading goes on", async () => {
  assert.deepEqual(await lines(`Monday\n${HI_LINE}\nN0CALL>TEST:(RR res, f=0)\n${HI_LINE}`), [
    "line 1: not a TNC2 line such as SRC>DEST,DIGI:text",
    HI_LINE,
    "line 3: RR needs N(R) from 0 to 7",
    HI_LINE,
  ]);
});

Deno.test("a star marks every hop before it, and escapes become bytes", async () => {
  const { via, info } = JSON.parse(
    await show("json", await read("N0CALL>ID,A,B*,C:<0x00>a<0xFF>")),
  );
  assert.deepEqual([via, info], [["A*", "B*", "C"], "0061ff"]);
});

Deno.test("APRS-IS names survive tnc2 and JSON", async () => {
  const line = "N0CALL-GS>APRS,TCPIP*,qAI,A,B,C,D,E,F,G,T2EXAMPLE:>Hi";
  assert.deepEqual(await lines(await show("json", await read(line))), [line]);
});

Deno.test("on the air, a logged frame is in capitals and has no internet path", async () => {
  const onAir = async (line: string) => {
    const frame = toAirFrame((await read(line))[0].frame as Frame);
    return frame instanceof BadFrame ? frame.error : `${frame}`;
  };
  assert.equal(await onAir("n0call>aprs,N0DIG*,qAR,N0GATE-GS:>Hi"), "N0CALL>APRS,N0DIG*:>Hi");
  assert.match(await onAir("N0CALL-GS>APRS:>Hi"), /"N0CALL-GS" is not an AX.25 address/);
});

Deno.test("a JSON record written by hand needs little, and its mistakes are named", async () => {
  const records = [
    '{"src":"N0CALL","dest":"TEST","text":"Hi"}',
    '{"src":"N0CALL"}',
    '{"src":"N0CALL","dest":"TEST","via":"A"}',
    '{"src":"N0CALL","dest":"TEST","info":"4"}',
    '{"src":"N0CALL","dest":"TEST","type":"XX"}',
    '{"src":"N0CALL","dest":"TEST","time":"noon"}',
    '{"src":"N0CALL",',
  ];
  assert.deepEqual(await lines(records.join("\n")), [
    HI_LINE,
    'line 2: "src" and "dest" are needed',
    'line 3: "via" must be a list of strings',
    'line 4: "info" must be pairs of hex digits',
    'line 5: "XX" is not a frame type',
    'line 6: "time" must be an ISO 8601 time',
    "line 7: not a whole JSON object on one line",
  ]);
});

const pairs = HI.match(/../g)!;
const [first, second] = [pairs.slice(0, 8).join(" "), pairs.slice(8, 16).join(" ")];
const DUMPS = {
  "spaced capitals": pairs.join(" ").toUpperCase(),
  "colons": pairs.join(":"),
  "a C array": pairs.map((pair) => `0x${pair}`).join(", "),
  "KISS over two lines": `c000${HI.slice(0, 20)}\n${HI.slice(20)}c0`,
  "xxd": `00000000: ${HI.slice(0, 32).match(/..../g)!.join(" ")}  ....@@..\`....a..\n` +
    `00000010: 4869${" ".repeat(37)}Hi`,
  "hexdump -C": `00000000  ${first}  ${second}  |....@@..|\n00000010  48 69    |Hi|\n00000012`,
  "od": `000000 ${first} ${second}\n000010 48 69\n000012`,
  "tshark -x": `0000  ${first} ${second}   ab..@@..\n0010  48 69${" ".repeat(45)}Hi\n`,
  "Dire Wolf": `  000:  ${first} ${second}  ab..@@..\n  010:  48 69${" ".repeat(44)}Hi`,
};
for (const [style, dump] of Object.entries(DUMPS)) {
  Deno.test(`hex is read in the style of ${style}`, async () => {
    assert.deepEqual(await lines(`${dump}\n${dump}\n`), [HI_LINE, HI_LINE]);
  });
}

Deno.test("odd hex digits and a gap in a dump are bad lines", async () => {
  assert.deepEqual(await lines(`${HI}0\n0000  ${first} ${second}\n0020  48 69\n${HI}`), [
    "line 1: not pairs of hex digits",
    "line 3: the offset should be 0 or 10",
    HI_LINE,
  ]);
});
