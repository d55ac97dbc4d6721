import assert from "node:assert/strict";
import { toBytes } from "../../lib/base/bytes.ts";
import { aprsFrame, PLACE } from "../protocols/aprs/support.ts";
import { packet, read, summary, write } from "../analysis/capture/support.ts";
import { ax, jsonLines, startAx } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";
import { until } from "../support/until.ts";

const LOG = [
  "N0CALL>APZAX::N0SKY    :PARM.Volts",
  `N0SKY>APZAX:!${PLACE}O/A=001000|!(+{|`,
  `N0GATE>APZAX:}N0FAR>APZAX,TCPIP*:)CAMP!${PLACE};`,
].join("\n");

Deno.test("decode writes a whole GeoJSON or GPX file, even of nothing", async () => {
  const [some, none, gpx] = await Promise.all([
    ax(["decode", "-f", "geojson"], { input: LOG }),
    ax(["decode", "-f", "geojson"]),
    ax(["decode", "-f", "gpx"], { input: LOG }),
  ]);
  const [balloon, camp] = JSON.parse(some.stdout).features;
  assert.deepEqual(balloon.geometry.coordinates, [-0.125, 51.504167, 304.8]);
  assert.deepEqual([camp.properties.src, camp.properties.name], ["N0FAR", "CAMP"]);
  assert.deepEqual(JSON.parse(none.stdout).features, []);
  assert.match(gpx.stdout, /^<\?xml.*\n<gpx.*\n(<wpt lat="51.504167" .*<\/wpt>\n){2}<\/gpx>\n$/);
});

Deno.test("a definition that the filter hides still names later telemetry", async () => {
  const { stdout } = await ax(["decode", "-f", "json", "--filter", "src N0SKY"], { input: LOG });
  assert.deepEqual(jsonLines(stdout)[0].aprs.telemetry.channels, [{ name: "Volts", value: 1000 }]);
});

Deno.test("monitor's map is whole after Ctrl-C, and its recording at all times", async () => {
  using folder = tempFolder();
  using modem = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const file = folder.file("map.geojson");
  const url = `tcp://127.0.0.1:${modem.addr.port}`;
  await using monitor = startAx(["monitor", url, "-f", "geojson", "-w", file]);
  using line = await modem.accept();
  await monitor.shows(/listening/);
  for (const name of ["First", "Second"]) {
    await line.write(await write("kiss", [packet(aprsFrame(`!${PLACE}-${name}`))]));
    await monitor.shows(new RegExp(name));
    assert.equal(JSON.parse(Deno.readTextFileSync(file)).features.at(-1).properties.comment, name);
  }
  monitor.kill("SIGINT");
  assert.equal(await monitor.exited, 0);
  assert.deepEqual(JSON.parse(monitor.stdout), JSON.parse(Deno.readTextFileSync(file)));
});

Deno.test("beacon refuses APRS flags beside a text, and a message that would repeat", async () => {
  const refusals = {
    "Hello --position IO91": /use --comment/,
    "--comment Hi": /needs "position"/,
    "--message Hi --addressee N0USR --every 1h": /only a bulletin/,
  };
  await Promise.all(
    Object.entries(refusals).map(async ([flags, reason]) => {
      const { code, stderr } = await ax(["beacon", "sim:", "--dry-run", ...flags.split(" ")]);
      assert.match(stderr, reason);
      assert.equal(code, 2);
    }),
  );
});

Deno.test("a station file's beacons take the same APRS settings", async () => {
  using folder = tempFolder();
  using modem = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const yaml = (beacons: string[]) =>
    folder.file(
      "station.yaml",
      toBytes([
        `call: N0CALL\nid: false\nports: { vhf: "tcp://127.0.0.1:${modem.addr.port}" }\nbeacons:`,
        ...beacons.map((settings) => `  - { every: 1h, delay: 0s, ${settings} }`),
      ].join("\n")),
    );
  const wrong = await ax(["serve", "--config", yaml(["position: IO91, status: Hi"])]);
  assert.match(wrong.stderr, /one of a position, a status/);

  const config = yaml([
    "position: [51.5, -0.125], symbol: digipeater, altitude: 100ft, comment: Hill",
    "position: IO91wm, object: NET",
    "status: Hi, to: APRS",
  ]);
  await using _station = startAx(["serve", "--config", config]);
  const chunks: Uint8Array[] = [];
  (await modem.accept()).readable.pipeTo(new WritableStream({ write: (c) => void chunks.push(c) }))
    .catch(() => {});
  const fends = () => chunks.flatMap((chunk) => [...chunk]).filter((byte) => byte === 0xc0).length;
  await until(() => fends() >= 6, () => "three beacons");
  const [status, position, object] = summary(await read(chunks, "kiss")).map(String).sort();
  assert.equal(status, "N0CALL>APRS:>Hi");
  assert.equal(position, "N0CALL>APZAX:!5130.00N/00007.50W#/A=000100Hill");
  assert.match(object, /:;NET {6}\*(?!111111)\d{6}z5131.25N\/00007.50W\/$/);
});
