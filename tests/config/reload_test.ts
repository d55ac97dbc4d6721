import assert from "node:assert/strict";
import type { Connection, Station } from "@ax25/ax";
import { site } from "./support.ts";

const VHF = "ports: { vhf: 'air:a' }\n";
const saying = (word: string) => `export default (caller) => caller.writeLine("${word}");`;

async function echoes(link: Connection) {
  await link.writeLine("ping");
  assert.equal(await link.readLine(), "ping");
}

function addresses({ apps }: Station) {
  return apps.flatMap(({ name, addresses }) =>
    [...addresses].map(([port, address]) => `${name} ${port} ${address}`)
  ).sort();
}

Deno.test("a reload changes settings and apps, and keeps the links", async () => {
  await using it = await site(`${VHF}apps: [echo]`);
  const link = await it.during(() => it.user.connect("N0BBS"));
  assert(await it.reload(`${VHF}apps: [echo]`));
  assert.equal(it.lastEvent(), "reloaded: nothing changed");
  assert(await it.reload("ports: { vhf: 'air:a?paclen=64' }\napps: [{ use: info, text: Hi }]"));
  assert.equal(it.lastEvent(), "reloaded: stopped app echo; changed port vhf; started app info");
  assert.equal(it.station().ports.get("vhf")?.settings.paclen, 64);
  await it.during(async () => {
    await echoes(link);
    assert.equal(await (await it.user.connect("N0BBS", { call: "N1CALL" })).readLine(), "Hi");
  });
  assert(await it.reload(`${VHF}apps: [echo]`));
  assert.equal(it.station().ports.get("vhf")?.settings.paclen, undefined);
});

Deno.test("a port that is taken out hangs up on its own callers alone", async () => {
  const apps = "apps: [{ use: echo, ssid: 6, ports: [vhf] }";
  await using it = await site(
    `ports: { vhf: 'air:a', uhf: 'air:b' }\n${apps}, { use: discard, ssid: 7, ports: [uhf] }]`,
  );
  const [kept, dropped] = await it.during(async () => {
    const links = [await it.user.connect("N0BBS-6"), await it.user.connect("N0BBS-7")];
    await it.sim.sleep(30_000);
    return links;
  });
  assert(await it.reload(`${VHF}${apps}]`));
  assert.equal(await it.during(() => dropped.closed), "remote");
  await it.during(() => echoes(kept));
});

Deno.test("a reload that fails says why, and leaves the old settings and links", async () => {
  await using it = await site(`${VHF}apps: [echo]`, { "bad.ts": "export default (" });
  const link = await it.during(() => it.user.connect("N0BBS"));
  const cases: [string, RegExp][] = [
    [`${VHF}aps: [chat]`, /station.yaml:4: aps: unknown setting; did you mean "apps"/],
    [`${VHF}apps: [./bad.ts]`, /station.yaml:4: cannot load .*bad.ts/],
    [`${VHF}apps: [{ use: exec, command: ./gone }]`, /cannot run ".\/gone"/],
    [`${VHF}apps: [{ use: mailbox, file: bad.ts }]`, /bad.ts is damaged/],
    ["ports: { vhf: 'air:broken' }\napps: [echo]", /no cable/],
  ];
  for (const [text, reason] of cases) {
    assert.equal(await it.reload(text), false);
    assert.match(it.log().split("\n").findLast((line) => /^not reloaded/.test(line))!, reason);
    assert.deepEqual(addresses(it.station()), ["echo vhf N0BBS"]);
    await it.during(() => echoes(link));
  }
});

Deno.test("a reload runs a script that was edited, and no other anew", async () => {
  const yaml = `${VHF}apps: [./a.ts, ./b.ts]`;
  await using it = await site(yaml, { "a.ts": saying("old"), "b.ts": saying("b") });
  Deno.utimeSync(it.folder.file("a.ts", saying("new")), 1, 1);
  assert(await it.reload(yaml));
  assert.equal(it.lastEvent(), "reloaded: restarted app a");
  assert.equal(await it.during(async () => (await it.user.connect("N0BBS")).readLine()), "new");
});

Deno.test("after a reload, apps have the addresses that a fresh start would give", async () => {
  await using it = await site(`${VHF}apps: [{ use: info, text: one }, echo]`);
  for (const [text, uhf] of [["two", "air:b"], ["three", "air:c"]]) {
    const ports = `ports: { vhf: 'air:a', uhf: '${uhf}' }`;
    assert(await it.reload(`${ports}\napps: [{ use: info, text: ${text} }, echo]`));
    assert.deepEqual(addresses(it.station()), [
      ...["echo uhf N0BBS-1", "echo vhf N0BBS-1", "info uhf N0BBS", "info vhf N0BBS"],
    ]);
  }
});

Deno.test("a reload ends the links that its rules refuse, unless it fails", async () => {
  const ports = "ports: { vhf: 'air:a', spare: 'loop:' }\n";
  const cat = "use: exec, name: echo, command: [cat]";
  const cases: [string, RegExp][] = [
    ["ports: { vhf: 'air:a?exclude=N0CALL' }\napps: [echo", /the port excludes N0CALL/],
    [`${ports}apps: [{ use: echo, ports: [spare] }`, /app echo is not offered on the port/],
    [
      `${ports}apps: [{ ${cat}, rules: [{ from: N0CALL, deny: true }] }`,
      /app echo excludes N0CALL/,
    ],
  ];
  for (const [text, cause] of cases) {
    await using it = await site(`${ports}apps: [echo]`, { "bad.db": "This is no database." });
    const link = await it.during(() => it.user.connect("N0BBS"));
    assert(!await it.reload(`${text}, { use: mailbox, ssid: 9, file: bad.db }]`));
    await it.during(() => echoes(link));
    assert(await it.reload(`${text}]`));
    assert.equal(await it.during(() => link.closed), "remote");
    assert.match(it.log(), cause);
  }
});
