import assert from "node:assert/strict";
import { hex, HI, HI_LINE } from "../analysis/capture/support.ts";
import { AX, ax, run, startAx } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { tempFolder } from "../support/temp.ts";

const DIRTY = hex(`c0 00 ${HI} c0 00 4f92 c0 00 ${HI} c0`);
const COMMAND = [Deno.execPath(), ...AX].map((word) => `'${word}'`).join(" ");

Deno.test("a bad frame is reported in place and counted, and fails only --strict", async () => {
  const lenient = await ax(["decode", "--format", "tnc2"], { input: DIRTY });
  assert.match(lenient.stdout, /^N0CALL>TEST:Hi\n# bad frame: .*4f92\nN0CALL>TEST:Hi\n$/);
  assert.equal(lenient.stderr, "ax: 1 of 3 frames is bad: address field ends after 1 byte\n");
  const strict = await ax(["decode", "--strict"], { input: DIRTY });
  assert.deepEqual([lenient.code, strict.code], [0, 1]);
});

Deno.test("files that cannot be read each get a line, and the rest are decoded", async () => {
  using folder = tempFolder();
  const files = [folder.file("absent"), folder.file("letter", "Dear Sir\n"), folder.path, "-"];
  const { code, stdout, stderr } = await ax(["decode", ...files, "-f", "tnc2"], { input: HI });
  assert.deepEqual([code, stdout], [1, `${HI_LINE}\n`]);
  assert.match(stderr, /^.*absent: no such file.*\n.*letter: it is in no format.*\n.*a folder\n$/);
});

Deno.test("APRS-IS lines are filtered and encoded, with word of what was lost", async () => {
  const input = "N0CALL>TEST,qAR,N0GATE:Hi\nN0CALL-GS>TEST:Hi\nN0CALL>ID:no\n";
  const { bytes, stderr } = await ax(["decode", "-f", "kiss", "--filter", "dest TEST"], { input });
  assert.deepEqual(bytes, hex(`c0 00 ${HI} c0`));
  assert.match(stderr, /internet path out of 1 frame\n.*1 of 3 frames is bad: "N0CALL-GS"/);
});

Deno.test("wrong usage of decode exits with 2 and one line", async () => {
  const filter = await ax(["decode", "--filter", "src N0CALL and"]);
  const format = await ax(["decode", "--format", "jsno"]);
  assert.deepEqual([filter.code, format.code], [2, 2]);
  assert.match(filter.stderr, /^ax: bad filter at column 15: .*\n$/);
  assert.match(format.stderr, /^ax: .*did you mean "json"\?\n$/);
});

Deno.test("decode shows each frame of a pipe that stays open", async () => {
  await using decode = startAx(["decode", "--time", "local"], { env: { TZ: "Asia/Kolkata" } });
  await decode.write(`[0 2026-01-01T00:00:00Z] ${HI_LINE}\n`);
  await decode.shows(/^2026-01-01T05:30:00.000\+05:30 0 N0CALL.*Hi\n/);
  await decode.endInput();
  assert.equal(await decode.exited, 0);
});

testWith({ programs: ["bash"] }, "decode ends quietly when head has had enough", async () => {
  const pipeline =
    `yes '${HI_LINE}' 2>&- | ${COMMAND} decode -f tnc2 | head -1; echo \${PIPESTATUS[1]}`;
  const { stdout, stderr } = await run("bash", ["-c", pipeline]);
  assert.deepEqual([stdout, stderr], [`${HI_LINE}\n0\n`, ""]);
});

testWith(
  { programs: ["script"] },
  "a terminal gets colour unless NO_COLOR, and no binary",
  async () => {
    using folder = tempFolder();
    const file = folder.file("hostile.txt", "N0CALL>TEST:<0x1b>]0;title<0x07>\n");
    const onTerminal = async (flags: string, NO_COLOR: string) => {
      const args = ["-qec", `${COMMAND} decode ${file} ${flags}`, "/dev/null"];
      return (await run("script", args, { env: { NO_COLOR, TERM: "xterm" } })).stdout;
    };
    const coloured = await onTerminal("", "");
    assert.ok(coloured.includes("\x1b[0;32mN0CALL") && coloured.includes("<0x1b>]0;title<0x07>"));
    assert.ok(!(await onTerminal("", "1")).includes("\x1b"));
    assert.match(await onTerminal("-f pcap", "1"), /^ax: pcap is binary/);
  },
);
