import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { createFrame, Station } from "@ax25/ax";
import { loggedFrame } from "../../../lib/protocols/records/logged_frame.ts";
import { toBytes } from "../../../lib/base/bytes.ts";
import { BadFrame } from "../../../lib/ax25/frame/frame.ts";
import { KissCommand } from "../../../lib/ax25/framing/kiss.ts";
import { listenForConsoles, socketFolder } from "../../../lib/servers/console/listener.ts";
import { findStations } from "../../../lib/servers/console/find_stations.ts";
import { encodeMessage, linesIn } from "../../../lib/servers/console/protocol.ts";
import { packPacket, unpackPacket } from "../../../lib/servers/console/wire_packet.ts";
import { viewStation } from "../../../lib/servers/common/station_view.ts";
import type { FrameRouter } from "../../../lib/station/router.ts";
import { modem } from "../../support/tnc.ts";
import { until } from "../../support/until.ts";
import { startRig } from "./rig.ts";

function socketOf({ path }: { path: string }) {
  return `${socketFolder(path)}/${readdirSync(socketFolder(path))[0]}`;
}

Deno.test("only its user may reach a station's socket, which goes when the station does", async () => {
  await using rig = await startRig();
  assert.equal(Deno.statSync(socketFolder(rig.folder.path)).mode! & 0o777, 0o700);
  assert.equal(Deno.statSync(socketOf(rig.folder)).mode! & 0o777, 0o600);
  const controls = await rig.attach();
  await rig.door[Symbol.asyncDispose]();
  await controls.lost;
  await assert.rejects(controls.view(), /the station has stopped/);
  assert.deepEqual(readdirSync(socketFolder(rig.folder.path)), []);
});

Deno.test("a station that can have no socket says so, after trying each folder", async () => {
  await using rig = await startRig();
  const [file, warnings] = [rig.folder.file("file", ""), [] as string[]];
  assert.equal(
    listenForConsoles(rig.station, rig.events, [file], (line) => warnings.push(line)),
    undefined,
  );
  const other = rig.folder.file("other");
  await using _door = listenForConsoles(
    rig.station,
    rig.events,
    [file, other],
    (line) => warnings.push(line),
  );
  assert.equal(readdirSync(socketFolder(other)).length, 1);
  assert.match(warnings.join("\n"), /^ax console cannot attach to this station: .*$/);
});

Deno.test("a console that leaves takes its links and its answering with it", async () => {
  await using rig = await startRig();
  const ended = Promise.withResolvers<string>();
  rig.peer.listen(async (caller) => ended.resolve(await caller.closed));
  const controls = await rig.attach();
  await controls.answer("N0CALL-2", () => {});
  await controls.connect({ dest: "N0BBS" });
  await controls[Symbol.asyncDispose]();
  assert.equal(await ended.promise, "remote");
  await rig.local.answer("N0CALL-2", () => {});
});

Deno.test("a console that stops reading misses frames, is told how many, and goes on", async () => {
  await using rig = await startRig();
  const socket = await Deno.connect({ transport: "unix", path: socketOf(rig.folder) });
  const messages = linesIn(socket.readable, 1e6);
  await socket.write(encodeMessage({ type: "watch", id: 1 }));
  while (JSON.parse((await messages.next()).value).type !== "done");
  const frame = createFrame({ src: "N0BBS", dest: "ID", info: "x".repeat(200) });
  const packet = { frame, port: "radio", channel: 0, time: 0, dir: "rx" } as const;
  const route = () =>
    (rig.station.router as FrameRouter).route(packet, rig.station.ports.get("radio")!);
  for (let i = 0; i < 20_000; i++) route();
  let [shown, missed] = [0, 0];
  for await (const line of messages) {
    const message = JSON.parse(line);
    if (message.type === "packet") shown++;
    if (message.type === "packet" && missed > 0) break;
    if (message.type !== "event") continue;
    missed = Number(/^missed (\d+) frames/.exec(message.event.message)![1]);
    route();
  }
  assert(missed > 15_000);
  assert.equal(shown + missed, 20_001);
});

Deno.test("a program that talks nonsense is dropped, and consoles still attach", async () => {
  await using rig = await startRig();
  const socket = await Deno.connect({ transport: "unix", path: socketOf(rig.folder) });
  await socket.write(toBytes("hello\n"));
  await socket.readable.pipeTo(new WritableStream());
  await until(() => rig.warnings.length > 0);
  assert.match(rig.warnings[0], /^dropped a console/);
  const [{ controls, view }] = await findStations([rig.folder.path]);
  await controls?.[Symbol.asyncDispose]();
  assert.equal(view?.call, "N0CALL");
});

Deno.test("every kind of packet reaches a console as it was", () => {
  const route = { src: "WINLINK", dest: "APRS", via: [{ name: "qAC", repeated: true }] };
  const frames = [
    createFrame({
      src: "N0BBS",
      dest: "N0CALL",
      type: "I",
      modulo: 128,
      ns: 99,
      nr: 3,
      info: "Hi",
    }),
    loggedFrame(route, "command", { info: ">Hi" }),
    new BadFrame("too short", Uint8Array.of(1, 2)),
    new KissCommand(1, Uint8Array.of(30)),
  ];
  for (const frame of frames) {
    const packet = { frame, port: "vhf", channel: 1, time: 5, dir: "tx" } as const;
    const copy = unpackPacket(JSON.parse(JSON.stringify(packPacket(packet))));
    assert.equal(copy.frame.constructor, frame.constructor);
    assert.equal(`${copy.frame}`, `${frame}`);
    assert.deepEqual(packPacket(copy), packPacket(packet));
  }
});

Deno.test("a station's view is plain JSON, and holds nothing of a port's URL", async () => {
  using tnc = modem();
  const ports = { vhf: `${tnc.url}?quality=150&bitrate=9600` };
  await using station = await Station.open({ call: "N0CALL", alias: "HOME", ports });
  station.netrom!.addRoute({ call: "N0HILL", alias: "HILL", port: "vhf" });
  const text = JSON.stringify(viewStation(station));
  const { call, ports: [port], netrom } = JSON.parse(text);
  assert.deepEqual([call, port.name, port.state, port.bitrate], ["N0CALL", "vhf", "up", 9600]);
  assert.deepEqual([netrom.nodes[0].call, netrom.nodes[0].routes[0].neighbour], [
    "N0HILL",
    "N0HILL",
  ]);
  assert.doesNotMatch(text, /127\.0\.0\.1|tcp:/);
});
