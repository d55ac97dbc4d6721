import assert from "node:assert/strict";
import { decodeFrame } from "@ax25/ax";
import { ax, ROOT, startAx } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";
import { until } from "../support/until.ts";

const SCRIPT = `${ROOT}scripts/websocket_port.ts`;
const PLUGIN = ["--plugin", SCRIPT];

/** A channel on which each WebSocket client hears all the others. */
function channel() {
  const sockets = new Set<WebSocket>();
  const frames: string[] = [];
  const protocols: (string | null)[] = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    const protocol = request.headers.get("sec-websocket-protocol");
    protocols.push(protocol);
    const { socket, response } = Deno.upgradeWebSocket(request, protocol ? { protocol } : {});
    sockets.add(socket);
    socket.onmessage = ({ data }) => {
      frames.push(`${decodeFrame(new Uint8Array(data))}`);
      for (const other of sockets) {
        if (other !== socket && other.readyState === other.OPEN) other.send(data);
      }
    };
    return response;
  });
  const url = `ws://127.0.0.1:${server.addr.port}`;
  return { url, frames, protocols, [Symbol.asyncDispose]: () => server.shutdown() };
}

Deno.test("--plugin gives monitor, beacon, serve and connect a script's scheme", async () => {
  await using air = channel();
  await using monitor = startAx(["monitor", air.url, ...PLUGIN]);
  await using serve = startAx(["serve", air.url, "--call", "N0CALL", "--app", "echo", ...PLUGIN]);
  await Promise.all([monitor.shows(/listening on/), serve.shows(/echo answers as/)]);

  const beacon = await ax(["beacon", `${air.url}?protocol=ax25`, "Hi", "-c", "N1CALL", ...PLUGIN]);
  assert.deepEqual([beacon.code, beacon.stderr], [0, ""]);
  await monitor.shows(/N1CALL.*Hi/s);
  assert.deepEqual(air.protocols, [null, null, "ax25"]);

  await using connect = startAx(["connect", air.url, "N0CALL", "-c", "N1CALL", ...PLUGIN]);
  await connect.write("there and back\n");
  await until(() => connect.stdout.includes("there and back"), () => connect.stderr);
});

Deno.test("a plugin that is missing or broken, or refuses a setting, is a usage error", async () => {
  using folder = tempFolder();
  const faults = [
    [[], /unknown kind of port "ws"/],
    [["--plugin", folder.file("none.ts")], /cannot read .*none\.ts/],
    [["--plugin", folder.file("bad.ts", "throw new Error('oops');")], /load .*bad\.ts: oops/],
    [[...PLUGIN, ...PLUGIN], /queue: must be a number from 1 to 99999/],
  ] as const;
  for (const [flags, message] of faults) {
    const { code, stderr } = await ax(["monitor", "ws://127.0.0.1:1?queue=0", ...flags]);
    assert.match(stderr, message);
    assert.equal(code, 2);
  }
});

Deno.test("a station file's plugins serve its ports and any URL, also after a reload", async () => {
  await using air = channel();
  using folder = tempFolder();
  folder.file("ws.ts", Deno.readTextFileSync(SCRIPT));
  const write = (plugin: string, protocol: string) =>
    folder.file(
      "station.yaml",
      `call: N0CALL\ndata: .\nplugins: [${plugin}]\nports:\n` +
        `  web: { url: "${air.url}", protocol: ${protocol} }\n`,
    );
  const env = { AX_CONFIG: write("ws.ts", "one") };
  await using serve = startAx(["serve", "--plugin", folder.file("ws.ts")], { env });
  await serve.shows(/N0CALL is on web/);
  write("ws.ts", "two");
  serve.kill("SIGHUP");
  await until(() => air.protocols.length === 2, () => serve.stderr);
  for (const port of ["web", air.url]) {
    assert.equal((await ax(["beacon", port, "Hi"], { env })).stderr, "");
  }
  assert.deepEqual(air.protocols, ["one", "two", "two", null]);
  assert.equal(air.frames.filter((frame) => frame.includes("Hi")).length, 2);

  const { code, stderr } = await ax(["config", "check", write("none.ts", "one")]);
  assert.match(stderr, /station\.yaml:3.* plugins: cannot read .*none\.ts/);
  assert.equal(code, 2);
});
