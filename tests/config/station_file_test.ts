import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { planStation } from "../../lib/config/plan.ts";
import { readSettings } from "../../lib/config/station_file.ts";
import { tempFolder } from "../support/temp.ts";

const FILE = `call: n0call-1
alias: 1E5
data: ./data
ports:
  vhf: { url: /dev/ttyUSB0, bitrate: 1200, paclen: 128 }
  old: file:capture.kiss
beacons:
  - { port: vhf, every: 30m, text: 144.800 }
  - { every: 1h, text: Café }
apps:
  - { use: mailbox, ssid: 2, quota: 5 }
  - { use: ./game.ts, call: GAME, ports: [vhf], settings: { odds: 0.50 } }
`;

Deno.test("a station file gives its settings, with paths from its own folder", async () => {
  using folder = tempFolder();
  const { call, alias, data, ports, beacons, apps } = await readSettings(folder.file("s", FILE));
  assert.deepEqual([call, alias, data], ["N0CALL-1", "1E5", folder.file("data")]);
  assert.equal(ports.old.url, `file:${folder.file("capture.kiss")}`);
  assert.deepEqual([beacons[0].every, beacons[0].text], [1_800_000, "144.800"]);
  assert.deepEqual(apps.map(({ use, name, settings }) => [use, name, settings]), [
    ["mailbox", "mailbox", { quota: 5 }],
    [folder.file("game.ts"), "game", { odds: 0.5 }],
  ]);
});

Deno.test("the files of a port are in that folder too, be they keys or in its URL", async () => {
  using folder = tempFolder();
  const { ports: { hub, vhf } } = await readSettings(folder.file(
    "s",
    "ports:\n  hub: { url: 'mqtts://localhost/ax?key=key.pem', ca: ca.pem, cert: /etc/cert.pem }\n" +
      "  vhf: /dev/ttyUSB0?greetingfile=hello.txt",
  ));
  assert.deepEqual(
    [hub.ca, hub.key, hub.cert, vhf.greetingfile],
    [folder.file("ca.pem"), folder.file("key.pem"), "/etc/cert.pem", folder.file("hello.txt")],
  );
});

Deno.test("a station file reads the same however an editor saved it", async () => {
  using folder = tempFolder();
  const read = (content: string | Uint8Array) => readSettings(folder.file("s.yaml", content));
  const plain = await read(FILE);
  const utf16 = () => Buffer.from(`\ufeff${FILE}`, "utf16le");
  const variants = [
    `\ufeff${FILE}`,
    FILE.replaceAll("\n", "\r\n"),
    FILE.replaceAll("\n", "\r"),
    FILE.replaceAll("\n", "  \n"),
    FILE.replace(/^ +/gm, "\u00a0\u00a0"),
    FILE.replace("call: ", "call:\u00a0"),
    FILE.trimEnd(),
    Buffer.from(FILE, "latin1"),
    utf16(),
    utf16().swap16(),
  ];
  for (const variant of variants) assert.deepEqual(await read(variant), plain);
});

Deno.test("a fault gives the line, the key and the nearest spelling", async () => {
  using folder = tempFolder();
  const port = "ports:\n  vhf: /dev/ttyUSB0\n";
  const cases: [string, RegExp][] = [
    ["becons: []", /^2: becons: unknown setting; did you mean "beacons"\?$/],
    ["ports:\n  vhf:\n    url: /dev/x\n    paclne: 1", /^5: ports.vhf.paclne: .*"paclen"\?$/],
    ["ports:\n  vhf: /dev/x?buad=1", /^3: ports.vhf.*buad.*"baud"\?$/],
    ["ports:\n  vhf: tpc://host", /^3: ports.vhf: .*"tcp"\?$/],
    ["ports:\n  vhf: sim:", /^3: .*in quotes/],
    ["ports:\n\tvhf: /dev/x", /^3: indent with spaces/],
    ["ports:\n  - /dev/x", /^2: ports: must be a map/],
    [`${port}  uhf: /dev/ttyUSB0`, /^4: ports.uhf: port vhf has channel 0/],
    ["call: N1CALL", /^2: this key is already given/],
    ["alias: TOOLONGNAME", /^2: alias: /],
    ["apps:\n  - echo\n  - mialbox", /^4: apps.use: no app is named .*"mailbox"\?$/],
    ["apps:\n  - use: mailbox\n    qouta: 1", /^4: apps.qouta: .*"quota"\?$/],
    ["apps:\n  - use: echo\n    ssid: 16", /^4: apps.ssid: .*from 0 to 15$/],
    [`${port}apps:\n  - { use: echo, ports: [vfh] }`, /^5: apps.ports: .*"vhf"\?$/],
    [`${port}apps:\n  - echo\n  - { use: chat, ssid: 0 }`, /^6: app chat and app echo both want/],
    ["apps:\n  - { use: exec, command: ./gone }", /^3: .*cannot run ".\/gone"/],
    ["apps:\n  - { use: exec, rules: [{ from: N0 CALL, deny: true }] }", /^3: apps.rules.from: /],
    ["apps:\n  - exec", /^3: exec needs a command/],
    ["apps:\n  - { use: info, file: gone.txt }", /^3: .*gone.txt: no such file/],
    ["apps:\n  - ./gone.ts", /^3: .*gone.ts: no such file/],
    [`${port}beacons:\n  - { every: 30, text: hi }`, /^5: beacons.every: .*unit/],
    [`${port}beacons:\n  - { every: 30m }`, /^5: beacons: give either a text or a file$/],
    [`${port}beacons:\n  - every: 30m\n    text: !4903.50N`, /^6: .*in quotes$/],
    ["__proto__: 1", /^2: "__proto__" cannot be a key$/],
    ["apps: &a [*a]", /^2: \*a stands inside/],
  ];
  for (const [text, expected] of cases) {
    const path = folder.file("s.yaml", `call: N0CALL\n${text}\n`);
    await assert.rejects(readSettings(path).then(planStation), ({ message }: Error) => {
      assert.match(message.replace(`${path}:`, ""), expected);
      return !message.includes("\n");
    });
  }
});

Deno.test("a password that is written wrongly is not shown", async () => {
  using folder = tempFolder();
  for (
    const app of [
      "{ use: node, password: correct horse, SECRET battery }",
      "{ use: node, password:SECRET horse battery }",
      "{ use: node, password SECRET horse battery }",
      "use: node\n    password: *SECRET-battery",
      "use: node\n    password: |SECRET-battery",
    ]
  ) {
    const reading = readSettings(folder.file("s.yaml", `apps:\n  - ${app}\n`));
    await assert.rejects(reading, { message: /^(?!.*SECRET).*s.yaml:[23]: .* in quotes$/ });
  }
});

Deno.test("what is no station file is named as that", async () => {
  using folder = tempFolder();
  const cases: [string, RegExp][] = [
    [folder.file("absent"), /no such file/],
    [folder.path, /a folder/],
    [folder.file("letter", "Dear Sir"), /lines of keys and values/],
    [folder.file("binary", Uint8Array.of(1, 2, 0, 0)), /is not text/],
    [folder.file("huge", "#".repeat(300_000)), /over 256 KiB/],
  ];
  for (const [path, message] of cases) {
    await assert.rejects(readSettings(path), { name: "UsageError", message });
  }
});
