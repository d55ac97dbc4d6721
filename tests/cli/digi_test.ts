import assert from "node:assert/strict";
import { ax, jsonLines, startAx } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";
import { modem } from "../support/tnc.ts";

const at = (second: number, line: string) =>
  `${new Date(Date.UTC(2026, 0, 1, 0, 0, second)).toISOString()} N0CAR>APRS,${line}\n`;
const DRY = ["--call", "N0DIG", "--dry-run"];

Deno.test("a dry run judges duplicates and delays by the capture's own times", async () => {
  using folder = tempFolder();
  const capture = folder.file(
    "air",
    [
      at(0, "WIDE1-1:>a"),
      at(20, "WIDE1-1:>a"),
      at(40, "WIDE1-1:>a"),
      at(42, "N0ONE*:>a"),
      at(50, "WIDE1-1:>b"),
    ].join(""),
  );
  const { code, stdout, stderr } = await ax([
    "digi",
    `file:${capture}`,
    ...DRY,
    "--fill-in",
    "--viscous",
    "5s",
  ]);
  assert.deepEqual([code, stderr], [0, "ax: would have repeated 2, dropped 2 and ignored 1\n"]);
  assert.deepEqual(
    stdout.trim().split("\n").map((line) => line.slice(17).replace(".000Z air", "")),
    [
      "00 hold (for WIDE1-1, after 5s) N0CAR>APRS,WIDE1-1:>a",
      "05 repeat (for WIDE1-1, and nobody else repeated it) N0CAR>APRS,N0DIG*:>a",
      "20 drop (a duplicate after 15s) N0CAR>APRS,WIDE1-1:>a",
      "40 hold (for WIDE1-1, after 5s) N0CAR>APRS,WIDE1-1:>a",
      "42 drop (another digipeater repeated it) N0CAR>APRS,WIDE1-1:>a",
      "42 ignore (its path is used up) N0CAR>APRS,N0ONE*:>a",
      "50 hold (for WIDE1-1, after 5s) N0CAR>APRS,WIDE1-1:>b",
      "55 repeat (for WIDE1-1, and nobody else repeated it) N0CAR>APRS,N0DIG*:>b",
    ],
  );
});

Deno.test("a dry run merges captures by time, under a station file that flags overrule", async () => {
  using folder = tempFolder();
  folder.file("a.txt", at(1, "WIDE2-1:>1") + at(3, "HILL:>3") + at(-3600, "HILL:>3"));
  folder.file("b.txt", at(2, "WIDE2-1:>2"));
  const config = folder.file(
    "station.yaml",
    [
      "call: N0DIG",
      "alias: HILL",
      "ports: { a: file:a.txt, b: file:b.txt }",
    ].join("\n"),
  );
  const flags = ["--wide", "--ports", "a", "--route", "b:a:src N0CAR", "-f", "json", "--dry-run"];
  const { stdout, stderr } = await ax(["digi", "--config", config, ...flags]);
  assert.deepEqual(
    jsonLines(stdout).map(({ port, to, sent }) => `${port} ${to} ${sent}`),
    ["a a", "b a", "a a", "a a"].map((way, i) => `${way} N0CAR>APRS,N0DIG*:>${Math.min(i + 1, 3)}`),
    stderr,
  );
});

Deno.test("a live digipeater identifies itself, and a dry one sends nothing", async () => {
  const heard = await Promise.all([[], ["--dry-run"]].map(async (flags) => {
    using listener = modem();
    await using digi = startAx(["digi", listener.url, "--call", "N0DIG", ...flags]);
    const socket = await listener.accept();
    const input = "N0CAR>N0DIG:(SABM cmd, p=1)\nN0CAR>APRS,N0DIG:>a\n";
    await socket.write((await ax(["decode", "-f", "kiss"], { input })).bytes);
    await digi.shows(/repeat \(for our call N0DIG\)/);
    digi.kill("SIGTERM");
    const sent = await new Response(socket.readable).bytes();
    assert.equal(await digi.exited, 0);
    return (await ax(["decode", "--input", "kiss", "-f", "tnc2"], { input: sent })).stdout;
  }));
  assert.match(heard[0], /^N0CAR>APRS,N0DIG\*:>a\nN0DIG>ID:N0DIG\n$/m);
  assert.equal(heard[1], "");
});

Deno.test("wrong usage of ax digi gets one line that names the cure", async () => {
  const cases: [string, RegExp][] = [
    ["/dev/null", /needs a callsign/],
    ["file:x -c N0DIG", /--dry-run shows/],
    ["sim: --viscous 5", /--viscous: "5" needs a unit/],
    ["sim: --wide --traced WIDE2-2", /--traced: .* not a prefix such as WIDE/],
    ["sim: --untraced SP", /--untraced: has no effect unless wide or fill-in/],
    ["sim: --alias HILL --alias TOP,TOOLONGNAME", /--alias: .*TOOLONGNAME/],
    ["sim: --maxhops 2", /--maxhops: has no effect unless wide/],
    ["sim: --route sim:uhf", /--route: no port is named "uhf"/],
    ["sim:?transmit=off", /no port that can send/],
  ];
  await Promise.all(cases.map(async ([args, message]) => {
    const { code, stderr } = await ax(["digi", ...args.split(" ")]);
    assert.match(stderr, message);
    assert.deepEqual([code, stderr.split("\n").length], [2, 2]);
  }));
});
