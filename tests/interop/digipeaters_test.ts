import assert from "node:assert/strict";
import { createFrame, decodeFrame, encodeFrame } from "@ax25/ax";
import { concat } from "../../lib/base/bytes.ts";
import { type PathCase, PATHS, PREEMPTED_PATHS } from "../features/digi/digi_paths.ts";
import { run, Running, startAx } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { tempFolder } from "../support/temp.ts";
import { modem } from "../support/tnc.ts";

/** The cases as frames, and then one that every digipeater repeats, which shows that it is done. */
function framesOf(cases: PathCase[]) {
  return [...cases.map(([via], index) => [via, `>${index}`]), ["N0DIG", ">end"]]
    .map(([via, info]) => createFrame({ src: "N0CAR-9", dest: "APRS", via, info }));
}

function assertRepeats(lines: string[], cases: PathCase[], peer?: "direwolf" | "aprx") {
  const pathsOf = (index: number) =>
    lines.flatMap((line) => new RegExp(`^N0CAR-9>APRS,(.*):>${index}$`).exec(line)?.[1] ?? []);
  assert.deepEqual(
    cases.map(([heard], index) => `${heard} => ${pathsOf(index).join(" and ")}`),
    cases.map(([heard, sent, others]) => `${heard} => ${(peer && others?.[peer]) ?? sent}`),
  );
}

/** Plays the modem of a digipeater that speaks KISS over TCP. No frame here needs escapes. */
async function throughKiss(cases: PathCase[], start: (port: number) => Running) {
  using listener = modem();
  await using _digipeater = start(listener.addr.port);
  using socket = await listener.accept();
  const kiss = framesOf(cases).flatMap((
    frame,
  ) => [Uint8Array.of(0xc0, 0), encodeFrame(frame), Uint8Array.of(0xc0)]);
  await socket.write(concat(kiss));
  const [lines, buffer] = [[] as string[], new Uint8Array(4096)];
  for (let bytes: number[] = []; !lines.at(-1)?.endsWith(">end");) {
    const count = await socket.read(buffer);
    assert(count !== null, "the digipeater hung up");
    for (const byte of buffer.subarray(0, count)) {
      if (byte !== 0xc0) bytes.push(byte);
      else if (bytes.length > 0) {
        if (bytes[0] === 0) lines.push(`${decodeFrame(Uint8Array.from(bytes.slice(1)))}`);
        bytes = [];
      }
    }
  }
  return lines;
}

async function throughDireWolf(cases: PathCase[], rule: string) {
  using folder = tempFolder();
  const audio: Uint8Array[] = [];
  for (const frame of framesOf(cases)) {
    const args = ["-B", "9600", "-r", "48000", "-o", folder.file("frame.wav"), "-"];
    await run("gen_packets", args, { input: `${frame}` });
    audio.push(Deno.readFileSync(folder.file("frame.wav")).subarray(44));
  }
  const config = folder.file(
    "direwolf.conf",
    [
      ...["ADEVICE stdin null", "ARATE 48000", "KISSPORT 0", "AGWPORT 0", "CHANNEL 0"],
      ...[
        "MYCALL N0DIG",
        "MODEM 9600",
        "FULLDUP ON",
        "TXDELAY 1",
        "TXTAIL 1",
        `DIGIPEAT 0 0 ${rule}\n`,
      ],
    ].join("\n"),
  );
  await using peer = new Running("stdbuf", [
    "-oL",
    "direwolf",
    "-t",
    "0",
    "-q",
    "hd",
    "-c",
    config,
  ]);
  await peer.write(concat([...audio, new Uint8Array(96_000)]));
  await peer.shows(/\[0H\] .*>end/);
  return [...peer.stdout.matchAll(/^\[0H\] (.*)$/gm)].map(([, line]) => line);
}

Deno.test("ax digi repeats the table of paths", async () => {
  const ax = (flags: string) => (port: number) =>
    startAx([
      "digi",
      `tcp://127.0.0.1:${port}`,
      ...`--call N0DIG --alias HILL ${flags}`.split(" "),
    ]);
  assertRepeats(await throughKiss(PATHS, ax("--wide --untraced SP")), PATHS);
  assertRepeats(await throughKiss(PREEMPTED_PATHS, ax("--fill-in --preempt")), PREEMPTED_PATHS);
});

testWith(
  { programs: ["direwolf"] },
  "Dire Wolf repeats the same paths, but for the noted ones",
  async () => {
    const [wide, preempted] = await Promise.all([
      throughDireWolf(PATHS, "^HILL$|^WIDE[4-7]-[1-7]$ ^WIDE[1-3]-[1-3]$"),
      throughDireWolf(PREEMPTED_PATHS, "^HILL$ ^WIDE1-1$ TRACE"),
    ]);
    assertRepeats(wide, PATHS, "direwolf");
    assertRepeats(preempted, PREEMPTED_PATHS, "direwolf");
  },
);

/** It has no `<aprsis>` section, so aprx contacts nothing but our modem. */
const aprxConfig = (port: number, pidFile: string) =>
  `mycall N0DIG
<logging>
  pidfile ${pidFile}
</logging>
<interface>
  tcp-device 127.0.0.1 ${port} KISS
  callsign N0DIG
  alias HILL
  tx-ok true
</interface>
<digipeater>
  transmitter N0DIG
  ratelimit 300 300
  srcratelimit 300 300
  <trace>
    keys WIDE
    maxreq 3
    maxdone 3
  </trace>
  <wide>
    keys SP
    maxreq 3
    maxdone 3
  </wide>
  <source>
    source N0DIG
    ratelimit 300 300
  </source>
</digipeater>
`;

testWith(
  { programs: ["aprx"] },
  "aprx repeats the same paths, but for the noted ones",
  async () => {
    using folder = tempFolder();
    // Its highest rate limit takes 25 frames at once.
    for (let from = 0; from < PATHS.length; from += 20) {
      const cases = PATHS.slice(from, from + 20);
      const lines = await throughKiss(cases, (port) => {
        const config = folder.file("aprx.conf", aprxConfig(port, folder.file(`${from}.pid`)));
        return new Running("aprx", ["-i", "-f", config]);
      });
      assertRepeats(lines, cases, "aprx");
    }
  },
);
