import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import type { Packet } from "@ax25/ax";
import { kissWriter, pcapngWriter } from "../../lib/analysis/capture/binary_writers.ts";
import type { Writer } from "../../lib/analysis/capture/writer.ts";
import { ByteWriter } from "../../lib/base/byte_writer.ts";
import { log } from "../analysis/diagnosis/log.ts";
import { capture, NETROM_SESSION } from "../interop/captures.ts";
import { PHONE, startChromium } from "../support/chromium.ts";
import { ax, jsonLines, startAx } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { tempFolder } from "../support/temp.ts";

const ATTACK = `<script>alert(1)</script><img src=x>"'&`;
const SESSION = log(
  "> SABME P",
  "< DM F",
  "> SABM P",
  "< UA F",
  `< I 0 0 ${ATTACK}\r`,
  "> RR 1",
  "> DISC P",
  "< UA F",
);

function captureOf(packets: readonly Packet[], writer: Writer = pcapngWriter()) {
  const out = new ByteWriter();
  writer.start?.(out);
  for (const packet of packets) writer.write(out, packet);
  return out.take();
}

const input = captureOf(SESSION);

Deno.test("decode --summary gives tables and findings in place of frames", async () => {
  const { stdout, code } = await ax(["decode", "--summary"], { input });
  assert.equal(code, 0);
  assert.match(stdout, /^8 frames, \d+ bytes, 7 s from 2026-01-01 12:00:00 UTC\n/);
  assert.match(stdout, /1 +N0CALL > N0BBS +2\.0 +12:00:00 +7 s +0\/40 .* closed by N0CALL/);
  assert.match(stdout, /Findings\n {2}1\. N0BBS refuses AX\.25 v2\.2[^]*Set ax25=2\.0 at N0CALL/);
});

Deno.test("--follow and --summary write JSON, and take a filter and a bit rate", async () => {
  const flags = [
    "--follow",
    "N0BBS",
    "--summary",
    "-f",
    "json",
    "--bitrate",
    "300",
    "--filter",
    "not type SABME,DM",
  ];
  const [start, data, end, summary] = jsonLines((await ax(["decode", ...flags], { input })).stdout);
  assert.deepEqual([start.event, data.text, end.state], ["start", `${ATTACK}\r`, "closed"]);
  assert.deepEqual([summary.frames, summary.occupancy[0].bitrate, summary.findings], [6, 300, []]);
});

Deno.test("wrong use is named, and costs no file", async () => {
  using folder = tempFolder();
  const [capture, report] = [folder.file("a.pcapng", input), folder.file("old.html", "old")];
  const cases: [string[], number, RegExp][] = [
    [[capture, "--report", capture], 2, /--report takes the name of an \.html file/],
    [[capture, "--summary", "-f", "csv"], 2, /--summary is written as text or json/],
    [[capture, "--follow", "A,B,C"], 2, /one callsign, or two/],
    [[capture, "--follow", "N0CALL-99"], 2, /is not a callsign/],
    [[capture, "--follow", "N0NONE"], 0, /no connection of N0NONE/],
    [[capture, "--report", `${folder.path}/no/a.html`], 1, /cannot write .*no such file/],
    [[`${capture}x`, "--report", report], 1, /cannot read/],
  ];
  await Promise.all(cases.map(async ([args, status, message]) => {
    const { code, stderr } = await ax(["decode", ...args]);
    assert.match(stderr, message);
    assert.equal(code, status, stderr);
  }));
  assert.deepEqual([Deno.readFileSync(capture), Deno.readTextFileSync(report)], [input, "old"]);
});

Deno.test("monitor tells of a finding as it arises, and sums up when it is stopped", async () => {
  using folder = tempFolder();
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const report = folder.file("live.html");
  await using monitor = startAx([
    "monitor",
    `tcp://127.0.0.1:${listener.addr.port}`,
    "--summary",
    "--report",
    report,
  ]);
  using tnc = await listener.accept();
  await monitor.shows(/listening on/);
  await tnc.write(captureOf(SESSION, kissWriter(false)));
  await monitor.shows(/ax: finding: N0BBS refuses AX\.25 v2\.2/);
  monitor.kill("SIGINT");
  assert.equal(await monitor.exited, 0);
  assert.match(monitor.stdout, /^8 frames/);
  // The reviews that followed the last frame must have used the frames' clock.
  assert.match(monitor.stdout, /in the busiest \d+ s$/m);
  assert.match(Deno.readTextFileSync(report), /N0BBS refuses/);
});

async function summaryOf(name: string) {
  const { stdout } = await ax(["decode", "--summary", "-f", "json"], { input: capture(name) });
  return JSON.parse(stdout);
}

testWith({ env: ["AX_CAPTURES"] }, "real captures without times give what they can", async () => {
  const [pass, node] = await Promise.all(
    ["falconsat3-pass.KSS", "netrom-session.kiss"].map(summaryOf),
  );
  assert.deepEqual(pass.findings.map(({ kind }: { kind: string }) => kind), ["ua-unheard"]);
  assert.deepEqual([node.findings, node.connections.length, node.connections[0].fromCaller], [
    [],
    1,
    { bytes: 702, frames: 10, resends: 0, missed: 0 },
  ]);
});

Deno.test("made-up captures without times give what they can", async () => {
  const [pass, node] = await Promise.all(
    ["made-up-pass.kiss", "made-up-netrom.kiss"].map(summaryOf),
  );
  assert.deepEqual(pass.findings.map(({ kind }: { kind: string }) => kind), ["ua-unheard"]);
  const frames = NETROM_SESSION.filter((line) => line.startsWith("N0AX-1>N0BPQ-1 I ")).length;
  const [{ fromCaller: { bytes, ...counts } }, ...others] = node.connections;
  assert.deepEqual([node.findings, others, counts], [[], [], { frames, resends: 0, missed: 0 }]);
  // Each NET/ROM packet has a header of 20 bytes.
  assert(bytes > 20 * frames);
});

testWith(
  { programs: ["chromium"] },
  "the report shows markup from the air as text, in Chromium",
  async () => {
    using folder = tempFolder();
    const report = folder.file("report.html");
    const hostile = SESSION.map((packet) => ({ ...packet, port: `"><script>alert(2)</script>` }));
    const { stdout, stderr } = await ax(["decode", "--report", report], {
      input: captureOf(hostile),
    });
    assert.deepEqual([stdout, stderr], ["", `ax: wrote ${report}, with 1 finding\n`]);

    await using browser = await startChromium();
    const url = pathToFileURL(report).href;
    const backgrounds = new Set();
    for (const options of [{}, { ...PHONE, colorScheme: "dark" as const }]) {
      const { page, requests, problems } = await browser.open(url, options);
      assert.equal(await page.locator("script, img, [style]").count(), 0);
      assert.equal(await page.locator("details .ax-text").textContent(), `${ATTACK}↵`);
      assert.equal(await page.locator("figcaption b").textContent(), `Port ${hostile[0].port}`);
      assert.equal(await page.locator("details .ax-rung").count(), SESSION.length);
      assert(await page.locator(".ax-occupancy .ax-bar").first().isVisible());
      assert(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"));
      backgrounds.add(await page.evaluate("getComputedStyle(document.body).backgroundColor"));
      await page.locator("summary").click();
      assert(await page.locator("#connection-1").isHidden());
      await page.getByRole("link", { name: "Connection 1" }).click();
      await page.locator("#connection-1").waitFor();
      assert.deepEqual([requests, problems], [[url], []]);
    }
    assert.equal(backgrounds.size, 2);
  },
);
