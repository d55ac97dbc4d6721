import assert from "node:assert/strict";
import { TRANSLATED } from "../../../lib/config/import/table.ts";
import { XRouterFile } from "../../../lib/config/import/xrouter_file.ts";
import { ROOT } from "../../support/command.ts";
import { EVERYTHING } from "./everything.ts";
import { imported } from "./support.ts";

Deno.test("the table in the docs is that of the code", () => {
  const page = Deno.readTextFileSync(`${ROOT}docs/xrouter.md`);
  const rows = page.slice(page.indexOf("## Directives")).split("\n")
    .filter((line) => line.startsWith("|")).slice(2)
    .map((line) => line.split("|").slice(1, -1).map((cell) => cell.trim()));
  const wanted = TRANSLATED.map(([blocks, keywords, setting]) => [
    blocks.toLowerCase().replaceAll(" ", ", "),
    keywords.replaceAll(" ", ", "),
    setting,
  ]);
  assert.deepEqual(rows, wanted);
});

Deno.test("each directive in the table is translated, and each setting in it is written", async () => {
  const { text, omissions } = await imported(EVERYTHING);
  const { global, blocks } = new XRouterFile("", EVERYTHING);
  const listed = omissions.map(({ directive }) => directive.keyword);
  assert.deepEqual(listed, ["IPADDRESS", "INFOMSG"]);
  for (const [kinds, keywords, setting] of TRANSLATED) {
    for (const kind of kinds.split(" ")) {
      for (const keyword of keywords.split(" ")) {
        const found = [global, ...blocks].some((block) =>
          block.kind === kind && block.get(keyword) || block.kind === keyword
        );
        assert(found, `the sample has no ${keyword} in ${kind}`);
      }
    }
    for (const [, key] of setting.matchAll(/`(.*?)`/g)) {
      assert.match(text, new RegExp(`^[ -]*${key}:`, "m"), keywords);
    }
  }
});

Deno.test("units, masks and global defaults become each port's own settings", async () => {
  const { station: { ports, netrom, apps, beacons } } = await imported(EVERYTHING);
  const shared = { t3: "3m", idle: "15m" };
  assert.deepEqual(ports[1], {
    ...{ url: "/dev/ttyUSB0", baud: 19200, flow: "hardware", channel: 1, description: "Users" },
    ...{ polled: true, checksum: "bpq", ackmode: true, duplex: true, bitrate: 9600 },
    ...{ txdelay: "250ms", persist: 100, slottime: "50ms", txtail: "30ms", ...shared },
    ...{ paclen: 160, window: 5, t1: "4.5s", t2: "800ms", retries: 7, users: 9, peruser: 2 },
    ...{ call: "N0CALL-3", aliases: ["TOP"], sysop: false, incoming: false, outgoing: "apps" },
    ...{ heardsize: 20, heard: ["direct", "digipeaters"], greet: "call" },
    ...{ permit: ["N0ONE", "N0TWO-2"], exclude: ["NOCALL", "N0BAD"] },
    ...{ greetingfile: "/etc/ax/weather.txt", quality: 100, minquality: 30, mintxquality: 40 },
    ...{ nodesinterval: "10m", maxtriptime: "3s", maxhops: 5, inp3: false },
  });
  assert.deepEqual(ports[2], {
    ...{ url: "axudp://peer.example:10093", local: 9393, paclen: 200, exclude: ["NOCALL"] },
    ...{ greeting: "Welcome\n  to the hill", greet: "both", quality: 10, minquality: 20 },
    ...{ nodesinterval: "45m", maxtriptime: "50s", maxhops: 9, inp3: true, ...shared },
  });
  assert.equal(ports[3].txport, "1");
  assert.deepEqual(netrom, {
    ...{ ttl: 20, obsinit: 7, obsmin: 4, maxnodes: 500, maxcircuits: 40, window: 6 },
    ...{ timeout: "90s", retries: 4, ackdelay: "5s" },
    neighbours: [{ call: "N0FAR-1", port: "1", quality: 120, via: ["N0DIG"] }],
  });
  const bridge = { use: "bridge", hello: "{remote}", ports: ["2", "3", "6", "7", "8"] };
  assert.deepEqual(apps, [
    { use: "node", info: "A node on a hill", users: 30, peruser: 4 },
    { use: "mailbox", name: "pms", service: 2, call: "N0CALL-2", alias: "HILPMS", quality: 50 },
    { use: "chat", call: "N0CALL-8", alias: "HILCHT", quality: 60 },
    {
      ...bridge,
      name: "bbs",
      call: "N0BBS",
      ssid: 0,
      alias: "HILBBS",
      quality: 70,
      to: "127.0.0.1:6300",
    },
    { ...bridge, name: "appl3", call: "N0CALL-5", alias: "DX", quality: 80, to: "192.0.2.7:6301" },
    { use: "chat", name: "ttylink", greeting: "Wait here for the sysop.", ports: [] },
  ]);
  assert.deepEqual(beacons.slice(0, 2), [
    { port: "1", every: "20m", to: "ID", via: ["N0DIG"], text: "Users here" },
    { port: "2", every: "20m", text: "HILL node" },
  ]);
});
