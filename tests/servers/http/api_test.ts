import assert from "node:assert/strict";
import { ax, jsonLines, run, startAx } from "../../support/command.ts";
import { testWith } from "../../support/needs.ts";
import { Socket } from "../../support/socket.ts";
import { tempFolder } from "../../support/temp.ts";
import { until } from "../../support/until.ts";
import { conversation, dashboard, dashboardUrl, kissOf, NO_TOKEN, TOKEN, ui } from "./rig.ts";

const ids = (records: { id: number }[]) => records.map(({ id }) => id);
const statusOf = (reply: string) => Number(reply.split(" ")[1]);

Deno.test("the API tells of what was heard", async (t) => {
  await using site = await dashboard();
  const { get, hear, url } = site;
  const frames = [
    ui("N0CAR-9", "!4903.50N/07201.75W>Off"),
    ui("N0CAR-9", "!4904.50N/07201.75W>On the road"),
    ...conversation("Hello\r"),
  ];
  await hear(...frames);

  await t.step("a frame's record is that of --format json, with three keys more", async () => {
    const records = await get("/api/frames");
    const decoded = await ax(["decode", "-f", "json", "--input", "kiss"], {
      input: kissOf(frames),
    });
    const shared = (all: Record<string, unknown>[]) =>
      all.map((each) => ({ ...each, time: 0, port: 0, dir: 0, id: 0, summary: 0, wire: 0 }));
    assert.deepEqual(shared(records), shared(jsonLines(decoded.stdout)));
    assert.deepEqual(ids(records), [1, 2, 3, 4, 5, 6]);
    assert.match(records[1].summary, /^APRS position .*On the road/);
    assert.equal(records[2].wire, "9c608484a640e09c6090829a40613f");
  });

  await t.step("frames are filtered and counted", async () => {
    assert.deepEqual(ids(await get("/api/frames?filter=src+N0HAM")), [3, 5]);
    assert.deepEqual(ids(await get("/api/frames?filter=type+UI&count=1")), [2]);
    assert.match((await get("/api/frames?count=-1")).error, /from 0 to 2000/);
    const mistake = await get("/api/events?filter=type+UI+and+scr+N0HAM");
    assert.match(mistake.error, /"scr" is not a field/);
    assert.equal(mistake.column, 13);
  });

  await t.step("a position has its track, and a killed object goes", async () => {
    const object = (sign: string) => ui("N0HAM", `;FETE     ${sign}180315z4900.00N/07200.00W-`);
    await hear(object("*"), ui("N0NOFX", "!0000.00N/00000.00E>"));
    const [fete, car, ...others] = await get("/api/positions");
    assert.deepEqual([fete.name, fete.src, others], ["FETE", "N0HAM", []]);
    assert.deepEqual([car.latitude, car.comment], [49.075, "On the road"]);
    assert.deepEqual(car.track, [{ latitude: 49.058333, longitude: -72.029167 }]);
    await hear(object("_"));
    assert.equal((await get("/api/positions")).length, 1);
  });

  await t.step("connections have ladders, and the station its heard list", async () => {
    const { connections: [{ id, caller, state }] } = await get("/api/summary");
    assert.deepEqual([caller, state], ["N0HAM", "open"]);
    const { rungs } = await get(`/api/connections/${id}`);
    assert.deepEqual(rungs.map(({ type }: { type: string }) => type), ["SABM", "UA", "I", "RR"]);
    assert.match((await get("/api/connections/99")).error, /no such connection/);
    const { call, heard } = await get("/api/station");
    assert.deepEqual([call, heard[0].call], ["N0CALL", "N0HAM"]);
    assert.match(heard[0].last, /^\d{4}-.*Z$/);
  });

  await t.step("the stream goes on from the last event, through its filter", async () => {
    using socket = await Socket.to(url);
    await socket.write(
      "GET /api/events?filter=src+N0CAR-9 HTTP/1.1\r\nHost: localhost\r\nLast-Event-ID: 1\r\n\r\n",
    );
    await until(() => socket.text.includes("id: 2\n"));
    await hear(ui("N0HAM", ">no"), ui("N0CAR-9", ">yes"));
    await until(() => socket.text.includes(">yes"));
    assert.match(socket.text, /content-type: text\/event-stream/);
    assert.deepEqual(socket.text.match(/^id: .*/gm), ["id: 2", "id: 11"]);
  });

  await t.step("metrics count the frames", async () => {
    const text = await (await fetch(`${url}/metrics`)).text();
    assert.match(text, /^ax_port_frames_total\{port="[^"]+",dir="rx"\} 11$/m);
    assert.match(text, /^ax_port_up\{port="[^"]+"\} 1$/m);
  });

  await t.step("JSON holds nothing that acts on a terminal", async () => {
    await hear(ui("N0ESC", "!4903.50N/07201.75W>\u009b31m\u202e"));
    const text = await (await fetch(new URL("/api/positions", url))).text();
    assert.match(text, /^[ -~]*\\u009b31m[ -~]*\n$/);
  });

  await t.step(
    "nothing was sent or logged, and an open stream does not delay the end",
    async () => {
      const { body } = await fetch(`${url}/api/events`);
      site.running.kill("SIGINT");
      assert.equal(await site.running.exited, 0);
      await body?.cancel().catch(() => {});
      assert.equal(site.tnc.length, 0);
      assert.doesNotMatch(site.running.stderr, /connected|left|dropped/);
    },
  );
});

Deno.test("only the dashboard's own pages, and holders of its token, can read it", async (t) => {
  await using site = await dashboard(`0?token=${TOKEN}&hosts=shack.example&clients=4`);
  const { raw, running } = site;
  const bearer = `Authorization: Bearer ${TOKEN}`;
  const status = async (...headers: string[]) =>
    statusOf(await raw("GET /api/station HTTP/1.1", ...headers));

  await t.step("all but the page's files needs the token, in a header", async () => {
    for (const path of ["/metrics", "/view/live", "/api/events", `/api/frames?token=${TOKEN}`]) {
      assert.equal(statusOf(await raw(`GET ${path} HTTP/1.1`, "Host: localhost")), 401);
    }
    assert.equal(await status("Host: localhost", `${bearer}x`), 401);
    assert.equal(await status("Host: localhost", bearer), 200);
    const page = await raw("GET / HTTP/1.1", "Host: localhost");
    assert.match(page, /content-security-policy: default-src 'none'; script-src 'self'/);
    assert.doesNotMatch(page, /unsafe/);
    await running.shows(/refused .*: the token is wrong/);
    assert(!running.stderr.includes(TOKEN));
  });

  await t.step("a name that is not its own is refused", async () => {
    for (const host of ["127.0.0.1:80", "[::1]:80", "LOCALHOST:9", "shack.example"]) {
      assert.equal(await status(`Host: ${host}`, bearer), 200, host);
    }
    for (const host of ["other.example", "127.0.0.1.other.example", "localhost@a.example", ""]) {
      assert.equal(await status(`Host: ${host}`, bearer), 403, host);
    }
  });

  await t.step("a page from elsewhere is refused", async () => {
    const from = (header: string) => status("Host: localhost:8080", bearer, header);
    assert.equal(await from("Origin: http://localhost:8080"), 200);
    assert.equal(await from("Origin: http://localhost:8081"), 403);
    assert.equal(await from("Origin: null"), 403);
    assert.equal(await from("Sec-Fetch-Site: cross-site"), 403);
  });

  await t.step("other methods, unknown paths and broken requests are turned down", async () => {
    const ask = async (line: string) => statusOf(await raw(line, "Host: localhost", bearer));
    assert.equal(await ask("POST /api/station HTTP/1.1"), 405);
    assert.equal(await ask("GET /page/missing.js HTTP/1.1"), 404);
    assert.equal(await ask("GET /view/constructor HTTP/1.1"), 404);
    assert.equal(await ask("hello"), 400);
    assert.equal(await ask(`GET /${"x".repeat(20_000)} HTTP/1.1`), 431);
  });

  await t.step("streams count as clients, and give their places back", async () => {
    {
      using streams = new DisposableStack();
      for (let i = 0; i < 4; i++) {
        const socket = streams.use(await Socket.to(site.url));
        await socket.write(`GET /api/events HTTP/1.1\r\nHost: localhost\r\n${bearer}\r\n\r\n`);
        await until(() => socket.text.includes("200 OK"));
      }
      assert.equal(await raw("GET / HTTP/1.1", "Host: localhost").catch(() => ""), "");
    }
    await until(async () => await status("Host: localhost", bearer).catch(() => 0) === 200);
  });
});

Deno.test("beyond loopback it does not start without a good token", async () => {
  const exposed = "0.0.0.0:0?allow=127.0.0.1";
  const cases = [
    ["serve", exposed, /needs a token: set token or AX_HTTP_TOKEN/],
    ["monitor", exposed, /needs a token/],
    ["monitor", "0?token=secret", /--http: token: a token needs 16 to 256/],
  ] as const;
  await Promise.all(cases.map(async ([command, address, message]) => {
    const { code, stderr } = await ax([command, "loop:", "--http", address], NO_TOKEN);
    assert.equal(code, 2);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /secret/);
  }));
});

Deno.test("a listener shows only the ports that it is given", async () => {
  using folder = tempFolder();
  const file = folder.file(
    "station.yaml",
    `call: N0CALL
ports: { open: "loop:", private: "loop:other" }
beacons: [{ port: private, every: 1h, text: secret }, { port: open, every: 1h, text: hello }]
listen: { http: 0?ports=open }`,
  );
  await using serve = startAx(["serve", "--config", file], { env: { AX_HTTP_TOKEN: TOKEN } });
  const url = await dashboardUrl(serve);
  const read = async (path: string, headers = { authorization: `Bearer ${TOKEN}` }) =>
    (await fetch(url + path, { headers })).text();
  assert.match(await read("/metrics", { authorization: "" }), /send the token/);
  await until(async () => (await read("/api/frames")).includes("hello"));
  for (const path of ["/api/frames", "/api/station", "/api/summary", "/metrics"]) {
    assert.doesNotMatch(await read(path), /private|secret/);
  }
});

Deno.test("a monitor's dashboard has all of a replay, and stays after it", async () => {
  using folder = tempFolder();
  const file = folder.file("capture.kiss", kissOf(conversation("Hello\r")));
  await using monitor = startAx(["monitor", `file:${file}`, "--http", "0"], NO_TOKEN);
  const url = await dashboardUrl(monitor);
  const get = async (path: string) => (await fetch(url + path)).json();
  await until(async () => (await get("/api/station")).ports[0].state === "closed");
  assert.deepEqual((await get("/api/frames")).map(({ port }: { port: string }) => port), [
    ..."0000",
  ]);
  assert.equal((await get("/api/station")).heard.length, 2);
  monitor.kill("SIGINT");
  assert.equal(await monitor.exited, 0);
});

testWith({ programs: ["promtool"] }, "Prometheus finds no fault with the metrics", async () => {
  await using serve = startAx(
    ["serve", "sim:?quality=200", "--call", "N0CALL", "--http", "0"],
    NO_TOKEN,
  );
  const url = await dashboardUrl(serve);
  let input = "";
  await until(async () => /busy_ratio/.test(input = await (await fetch(`${url}/metrics`)).text()));
  assert.match(input, /^ax_netrom_nodes \d+$/m);
  const { code, stderr } = await run("promtool", ["check", "metrics"], { input });
  assert.deepEqual([code, stderr], [0, ""]);
});
