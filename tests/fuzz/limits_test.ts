import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { createFrame, decodeFrame, encodeFrame, Frame } from "@ax25/ax";
import { concat, toBytes } from "../../lib/base/bytes.ts";
import { encodeKiss } from "../../lib/ax25/framing/kiss.ts";
import { KissDeframer } from "../../lib/ax25/framing/kiss_deframer.ts";
import { hex, write } from "../analysis/capture/support.ts";
import { AX, Running, type RunOptions } from "../support/command.ts";
import { Socket } from "../support/socket.ts";
import { tempFolder } from "../support/temp.ts";
import { modem } from "../support/tnc.ts";
import { until } from "../support/until.ts";

/** In MiB, and in milliseconds of processor time, which a busy machine does not stretch. */
const [MOST_MEMORY, MOST_TIME] = [256, 10_000];

/** The command as it is installed. */
function startMeasured(args: string[], options?: RunOptions) {
  const preload = ["--preload", import.meta.resolve("./report_usage.ts")];
  return new Running(
    Deno.execPath(),
    [...AX.toSpliced(1, 0, ...preload), ...args],
    options,
  );
}

async function endsCheaply(ax: Running, status: number, says: RegExp) {
  assert.equal(await ax.exited, status, ax.stderr);
  assert.match(ax.stderr, says);
  const [used, memory, time] = /used (\d+) MiB (\d+) ms/.exec(ax.stderr) ?? assert.fail(ax.stderr);
  assert(Number(memory) < MOST_MEMORY && Number(time) < MOST_TIME, used);
}

const times = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i)).join("");
const gibibyteOf = (line: string) =>
  concat(Array(1024).fill(gzipSync(line.repeat(2 ** 20 / line.length), { level: 9 })));
const laughs = (first: string) =>
  `a0: &a0 ${first}\n` + times(12, (i) => `a${i + 1}: &a${i + 1} [${`*a${i},`.repeat(9)}]\n`);

const [DECODE, CHECK, IMPORT] = [["decode"], ["config", "check"], ["config", "import"]];
const FILES: [
  what: string,
  string[],
  content: () => string | Uint8Array | Promise<Uint8Array>,
  status: number,
  RegExp,
][] = [
  ["a gzip bomb", DECODE, () => gibibyteOf("A>B:\n\n\n\n"), 1, /over 250 times its size/],
  [
    "a log of brackets that never close",
    DECODE,
    () => `N0AAA>ID:Hi\n${`[${"a".repeat(65_000)}\n`.repeat(40)}`,
    0,
    /40 of 41 frames are bad/,
  ],
  [
    "a huge length in pcap",
    DECODE,
    async () => concat([await write("pcap", []), hex("00".repeat(8) + "ffffff7f".repeat(2))]),
    1,
    /claims to have/,
  ],
  ["a huge length in pcapng", DECODE, () => hex("0a0d0d0a fcffff7f 4d3c2b1a"), 1, /claims to have/],
  ["a deep filter", ["decode", "--filter", "(".repeat(100_000)], () => "", 2, /over 64 deep/],
  [
    "deep brackets in YAML",
    CHECK,
    () => `a: ${"[".repeat(250_000)}`,
    2,
    /:1: the nesting is over 16/,
  ],
  ["deep lists in YAML", CHECK, () => `${"- ".repeat(50_000)}a`, 2, /:1: the nesting is over 16/],
  ["a flood of stray brackets in YAML", CHECK, () => "]".repeat(250_000), 2, /nothing opens/],
  ["a flood of YAML values", CHECK, () => `a: [${"1,".repeat(120_000)}]`, 2, /over 100000 keys/],
  [
    "a flood of YAML aliases",
    CHECK,
    () => `a: &a 1\nb: [${"*a,".repeat(40_000)}]`,
    2,
    /:2: .* over 1000 anchors/,
  ],
  ["a bomb of YAML aliases", CHECK, () => laughs("[ha]"), 2, /aliases repeat over 1 MiB/],
  ["a bomb of empty YAML aliases", CHECK, () => laughs("[]"), 2, /aliases repeat over 1 MiB/],
  ["a station file of dashes", CHECK, () => "-".repeat(250_000), 2, /keys and values/],
  ["a station file that is too long", CHECK, () => "#".repeat(300_000), 2, /over 256 KiB/],
  [
    "a beacon of line ends",
    CHECK,
    () =>
      `call: N0CALL\nports: { a: "loop:" }\nbeacons: [{ every: 10m, text: "${
        "\\n".repeat(130_000)
      }x" }]`,
    2,
    /paclen is 256/,
  ],
  ["a flood of XRouter directives", IMPORT, () => "A=1\n".repeat(60_000), 2, /over 5000 lines/],
];

for (const [what, args, content, status, says] of FILES) {
  Deno.test(`it takes little time and memory to refuse ${what}`, async () => {
    using folder = tempFolder();
    await using ax = startMeasured([...args, folder.file("input", await content())], { input: "" });
    await endsCheaply(ax, status, says);
  });
}

Deno.test("an endless line is reported before it ends, and is not kept", async () => {
  await using ax = startMeasured(["decode"]);
  await ax.write("N0AAA>ID:one\n");
  const mebibyte = toBytes("a".repeat(2 ** 20));
  for (let count = 0; count < MOST_MEMORY; count++) await ax.write(mebibyte);
  await ax.shows(/line 2: longer than 262144 bytes/);
  await ax.write("\nN0AAA>ID:two\n");
  await ax.endInput();
  await endsCheaply(ax, 0, /1 of 3 frames is bad/);
});

Deno.test("clients with a huge length or an endless frame are dropped", async () => {
  await using ax = startMeasured([
    "serve",
    "loop:",
    "--call",
    "N0CALL",
    "--agw",
    "0",
    "--kiss",
    "0",
  ]);
  const messages = {
    agw: `${"00".repeat(28)}ffffffff00000000`,
    kiss: `c000${"41".repeat(20_000)}`,
  };
  for (const [server, message] of Object.entries(messages)) {
    const address = new RegExp(`${server}.*?(127\\.0\\.0\\.1:\\d+)`, "i");
    await ax.shows(address);
    using client = await Socket.to(address.exec(ax.stderr)![1]);
    await client.writeHex(message);
    await client.ended;
  }
  ax.kill("SIGTERM");
  await endsCheaply(ax, 0, /claims 4294967295 bytes/);
});

Deno.test("a flood of SABMs from ever-new calls gets no more links than the port allows", async () => {
  using listener = modem();
  await using ax = startMeasured(["serve", listener.url, "--call", "N0CALL", "--app", "echo"]);
  using tnc = new Socket(await listener.accept());
  await ax.shows(/echo/);
  const call = (src: string, type: "SABM" | "DISC") =>
    encodeKiss(0, encodeFrame(createFrame({ src, dest: "N0CALL", type, pf: true })));
  const fromMany = (count: number, type: "SABM" | "DISC") =>
    tnc.write(concat(Array.from({ length: count }, (_, i) => call(`N${i}`, type))));
  const answers = () => {
    const frames: unknown[] = [];
    const deframer = new KissDeframer({
      frame: (_, bytes) => frames.push(decodeFrame(bytes)),
      damaged() {},
    });
    deframer.push(hex(tnc.hex));
    return frames.filter((frame) => frame instanceof Frame);
  };
  await fromMany(30_000, "SABM");
  // A refusal is dropped while the port's queue is full, so the last caller keeps trying.
  await until(async () => {
    await tnc.write(call("LAST", "SABM"));
    return answers().some(({ dest, type }) => dest.call === "LAST" && type === "DM");
  });
  assert.equal(answers().filter(({ type }) => type === "UA").length, 1024);
  await fromMany(1024, "DISC");
  await ax.shows(/disconnected from N1023\b/);
  ax.kill("SIGTERM");
  await endsCheaply(ax, 0, /N1023/);
});

Deno.test("a capture of ever-new stations is summed up in bounded memory", async () => {
  using folder = tempFolder();
  const log = times(
    40_000,
    (i) => `N${i}>N0CALL:(SABM cmd, p=1)\nN${i}>APRS::N${`${i}`.padEnd(8)}:PARM.A\n`,
  );
  await using ax = startMeasured(["decode", "--summary", folder.file("input", log)], { input: "" });
  await endsCheaply(ax, 0, /^used/);
  assert.match(ax.stdout, /80,000 frames/);
});
