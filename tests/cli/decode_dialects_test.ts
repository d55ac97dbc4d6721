import assert from "node:assert/strict";
import { hex, HI } from "../analysis/capture/support.ts";
import { ax } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";

const LINE = "N0CALL>TEST:Hi\n";

function decode(bytes: string, ...flags: string[]) {
  return ax(["decode", "-f", "tnc2", ...flags], { input: hex(bytes) });
}

Deno.test("decode tells each dialect of KISS from its content", async () => {
  const cases = [
    [`c080${HI}ecbdc0`, LINE],
    [`c020${HI}c5b5c0`, LINE],
    [`c00ec0 c00c3412${HI}c0 c00c3412c0`, LINE],
    [`c000${HI}87c0 c00c3412${HI}8bc0`, LINE + LINE],
    [`c000${HI}87c0 c00c3412${HI}adc0`, LINE + LINE],
    // One frame, however often it is repeated, has a good checksum by chance too often.
    [`c000${HI}87c0`.repeat(3), "N0CALL>TEST:Hi<0x87>\n".repeat(3)],
    [`c080${HI}c0 c020${HI}c0`, LINE + LINE],
  ];
  for (const [bytes, lines] of cases) assert.equal((await decode(bytes)).stdout, lines, bytes);
});

Deno.test("decode and file: take a checksum or a framing, and report a bad sum", async () => {
  const told = await decode(`c000${HI}87c0 c000${HI}88c0`, "--checksum", "bpq");
  assert(told.stdout.startsWith(LINE));
  assert.match(told.stderr, /1 of 2 frames is bad: frame has a bad checksum/);
  assert.equal((await decode(`00020000 0014${HI}fc7b`, "--framing", "axtcp")).stdout, LINE);
  using folder = tempFolder();
  const port = `file:${folder.file("line", hex(`c0${HI}fc7bc0`))}?framing=linbpq`;
  assert.equal((await ax(["monitor", port, "-f", "tnc2"])).stdout, LINE);
});

Deno.test("TNC2 lines keep a frequency as their port, and a source that starts like a comment", async () => {
  const input = "[144.800] N0CALL>TEST:Hi\n[0.3] #0CALL>TEST:Hi\n";
  const timed = await ax(["decode", "-f", "tnc2", "--time", "utc"], { input });
  assert.equal(timed.stdout, "[144.800] N0CALL>TEST:Hi\n[0] #0CALL>TEST:Hi\n");
  assert.equal(
    (await ax(["decode", "-f", "tnc2"], { input })).stdout,
    `${LINE}[0] #0CALL>TEST:Hi\n`,
  );
});
