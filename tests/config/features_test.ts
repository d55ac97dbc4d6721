import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import * as v from "valibot";
import { registerFeature } from "@ax25/ax/config";
import { about, integer, section, SettingError } from "../../lib/base/schema.ts";
import { stationJsonSchema } from "../../lib/config/json_schema.ts";
import { labelOf, planStation } from "../../lib/config/plan.ts";
import { addFeature, forTrial, parseSettings } from "../../lib/config/settings.ts";
import { SHIPPED_APPS } from "../../lib/features/apps/catalogue.ts";
import type { Feature } from "../../lib/features/common/descriptor.ts";
import { FEATURES } from "../../lib/features/table.ts";
import { SERVER_FEATURES } from "../../lib/servers/descriptor.ts";
import { SERVERS } from "../../lib/servers/table.ts";
import { ax, ROOT, startAx } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";
import { site } from "./support.ts";

const PORTS = "ports: { vhf: air:vhf }\n";
const labelsFor = async (written: object) =>
  (await planStation(parseSettings({ call: "N0CALL", ports: { vhf: "loop:" }, ...written }, ".")))
    .map(labelOf);

Deno.test("lib/config names no feature, app or server", () => {
  const names = [
    ...[...FEATURES, ...SERVER_FEATURES].map(({ name }) => name),
    ...Object.keys({ ...SHIPPED_APPS, ...SERVERS }),
  ];
  const folders = ["lib/features", "lib/servers"].flatMap((top) =>
    readdirSync(ROOT + top, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && entry.name !== "common")
      .map(({ name }) => `${top.slice(4)}/${name}/`)
  );
  const files = readdirSync(`${ROOT}lib/config`, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts") && !file.startsWith("import"));
  assert(files.includes("plan.ts") && names.includes("igate") && folders.includes("servers/agw/"));
  // These files use the same words in their ordinary senses.
  const ordinary: Record<string, string[]> = {
    "yaml_file.ts": ["node", "plain"],
    "yaml_limits.ts": ["node"],
    "script_feature.ts": ["log", "mailbox"],
  };
  const found = files.flatMap((file) => {
    const code = readFileSync(`${ROOT}lib/config/${file}`, "utf8")
      .replace(/\/\*[^]*?\*\/|^ *\/\/.*|"node:\w+"|station\/apps\/|about\("[^"]*"/gm, "");
    return [
      ...names.filter((name) => new RegExp(`\\b${name}(Descriptor)?\\b`, "i").test(code))
        .filter((name) => !ordinary[file]?.includes(name)),
      ...folders.filter((folder) => code.includes(folder)),
    ].map((name) => `${file}: ${name}`);
  });
  assert.deepEqual(found, []);
});

Deno.test("features start stage by stage, whatever their order in the file", async () => {
  const labels = await labelsFor({
    listen: { kiss: 0 },
    logins: { A: `scrypt.14.${"a".repeat(22)}.${"b".repeat(43)}` },
    beacons: [{ every: "1h", text: "Hi" }],
    apps: ["echo"],
    ip: { address: "44.128.0.1/24" },
    igate: { server: "localhost", passcode: 1 },
    pipes: [{ from: "vhf", to: "uhf" }],
    digi: true,
    ports: { vhf: "loop:a", uhf: "loop:b" },
    alias: "HILL",
    mqtt: "mqtt://localhost",
    log: "events.log",
  });
  assert.deepEqual(labels, [
    ...["the log", "MQTT", "the heard list", "the alias and NET/ROM settings"],
    ...["port vhf", "port uhf", "the ID beacon", "the digipeater", "the pipes", "the iGate", "IP"],
    ...["app echo", "a beacon on vhf", "a beacon on uhf", "the logins", "kiss on 127.0.0.1:0"],
  ]);
});

Deno.test("one descriptor gives a feature its key, default, schema, check and start", async () => {
  const chime: Feature<"chime", { strokes: number } | undefined> = {
    name: "chime",
    settings: () =>
      v.optional(section({ strokes: v.optional(about("How many", integer(1, 13)), 2) })),
    check({ strokes }) {
      if (strokes === 13) throw new SettingError(["chime", "strokes"], "no clock strikes 13");
    },
    label: () => "the chime",
    load: () => ({ strokes }, { station, report }) => {
      const timer = station.clock.after(1000, () => station.sendUI("TIME", "!".repeat(strokes)));
      return () => (timer.cancel(), report({ type: "notice", message: "silenced" }));
    },
  };
  addFeature(chime as Feature);
  assert.match(JSON.stringify(stationJsonSchema().properties?.chime), /"How many".*"default":2/);

  await using at = await site(`${PORTS}chime: {}`);
  const sent = () => at.heard.map(String).filter((line) => line.includes(">TIME"));
  await at.sim.clock.advance("10s");
  assert(await at.reload(`${PORTS}chime: { strokes: 3 }`));
  assert.match(at.log(), /silenced\nreloaded: restarted the chime$/m);
  await at.sim.clock.advance("10s");
  assert.deepEqual(sent().map((line) => /!+/.exec(line)?.[0]), ["!!", "!!!"]);
  assert(!await at.reload(`${PORTS}chime: { strokes: 13 }`));
  assert.match(at.lastEvent(), /station.yaml:4: chime.strokes: no clock strikes 13/);
});

Deno.test("a feature starts after what it needs, restarts with it, and stops before it", async () => {
  const seen: string[] = [];
  registerFeature("relay", {
    needs: ["chat"],
    start(station) {
      seen.push(`start with ${station.apps.map(({ name }) => name)}`);
      return () => seen.push(`stop with ${station.apps.map(({ name }) => name)}`);
    },
  });
  const file = (apps: string) => `${PORTS}relay: true\napps: [${apps}]`;
  await using at = await site(file("chat"));
  assert(await at.reload(file("chat, echo")));
  assert.deepEqual(seen.splice(0), ["start with chat"]);
  assert(await at.reload(file("{ use: chat, name: talk }, echo")));
  assert.deepEqual(seen.splice(0), ["stop with chat,echo", "start with echo,talk"]);
  assert(!await at.reload(file("echo")));
  assert.match(at.lastEvent(), /relay needs chat, which the station does not run/);
  assert.deepEqual(seen, []);
});

Deno.test("features that need each other are refused, and one that is off needs nothing", async () => {
  registerFeature("hen", { needs: ["egg"], start: () => () => {} });
  registerFeature("egg", { needs: ["hen"], start: () => () => {} });
  await assert.rejects(labelsFor({ hen: true, egg: {} }), /need each other.*: hen, egg$/);
  assert(!(await labelsFor({ hen: false, egg: null })).includes("hen"));
  assert.equal(Reflect.get(forTrial(parseSettings({ hen: true }, ".")), "hen"), false);
});

Deno.test("a script's descriptor that cannot work is refused, with the cure", async () => {
  const start = () => () => {};
  const faults: [string, unknown, RegExp][] = [
    ["digi", { start }, /has a key named "digi" already/],
    ["call", { start }, /has a key named "call" already/],
    ["My Thing", { start }, /is not a feature's name/],
    ["constructor", { start }, /is not a feature's name/],
    ["thing", undefined, /must have a function start/],
    ["thing", { start, needs: "chat" }, /must be a list/],
    ["thing", { start, settings: { size: 1 } }, /size must be a function/],
  ];
  for (const [name, descriptor, message] of faults) {
    assert.throws(() => registerFeature(name, descriptor as never), message);
  }
  registerFeature("endless", { start: (() => {}) as never });
  await using at = await site(PORTS);
  assert(!await at.reload(`${PORTS}endless: true`));
  assert.match(at.lastEvent(), /endless: its start must return a function that stops it/);
});

Deno.test("ax serve runs the feature of a plugin, and ax config check checks its settings", async () => {
  using folder = tempFolder();
  folder.file(
    "hello.ts",
    `import { registerFeature } from "@ax25/ax/config";
     registerFeature("hello", {
       settings: { to: (text = "all") => { if (text === "none") throw new Error("name someone"); return text; } },
       start: ({ call }, { to }, log) => (log(call + " greets " + to), () => {}),
     });`,
  );
  const file = (name: string, hello: string) =>
    folder.file(
      name,
      `call: N0CALL\ndata: .\nplugins: [hello.ts]\nports: { a: "loop:" }\nhello: ${hello}`,
    );
  await using serve = startAx(["serve", "--config", file("good.yaml", "true")]);
  await serve.shows(/hello: N0CALL greets all\n/);
  const { code, stderr } = await ax(["config", "check", file("bad.yaml", "{ to: none }")]);
  assert.equal(code, 2);
  assert.match(stderr, /bad.yaml:5: hello.to: name someone\n/);
});
