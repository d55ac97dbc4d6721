import assert from "node:assert/strict";
import { echo } from "@ax25/ax/apps";
import { toBytes } from "../../../lib/base/bytes.ts";
import { toByteString } from "../../../lib/base/text_encoding.ts";
import { withLength } from "../../../lib/servers/rhp/protocol.ts";
import { payload } from "../../support/payload.ts";
import { readBytes } from "../../support/simulation.ts";
import { LOSSY, type Program, testsOf } from "../rig.ts";

const test = testsOf("rhp");
const STREAM = { pfam: "ax25", mode: "stream", port: "1", local: "N0APP" };
const CALL = { ...STREAM, remote: "N0BBS", flags: 128 };

function speaker(program: Program) {
  // deno-lint-ignore no-explicit-any -- JSON as it comes
  const waiting: any[] = [];
  const next = async (type: string) => {
    while (!waiting.some((message) => message.type === type)) {
      const head = await program.take(2);
      const text = await program.take(head.charCodeAt(0) << 8 | head.charCodeAt(1));
      assert.match(text, /^[ -~]*$/);
      waiting.push(JSON.parse(text));
    }
    return waiting.splice(waiting.findIndex((message) => message.type === type), 1)[0];
  };
  const request = (type: string, fields = {}) => {
    program.write(withLength(toBytes(JSON.stringify({ type, ...fields }))));
    return next(`${type}Reply`);
  };
  return Object.assign(program, { next, request });
}

test("a stream carries binary data both ways over a lossy channel", async (rig) => {
  const [app, called] = [speaker(rig.join()), rig.nextCall()];
  const reply = await app.request("open", { ...CALL, id: 7 });
  assert.deepEqual(reply, { type: "openReply", id: 7, handle: 1, errCode: 0, errText: "Ok" });
  assert.equal((await app.request("send", { handle: 1, data: "x" })).errCode, 17);
  assert.deepEqual(await app.next("status"), { type: "status", seqno: 0, handle: 1, flags: 2 });
  const [far, up, down] = [await called, payload(20_000, 1), payload(9000, 2)];
  assert.equal((await app.request("send", { handle: 1, data: toByteString(up) })).status, 6);
  await far.write(down);
  assert.deepEqual(await readBytes(far, up.length), up);
  let got = "";
  while (got.length < down.length) got += (await app.next("recv")).data;
  assert.equal(got, toByteString(down));
  assert.deepEqual([(await app.next("status")).flags, (await app.next("status")).flags], [6, 2]);

  const codes = [];
  for (let i = 0; i < 3; i++) {
    codes.push((await app.request("send", { handle: 1, data: "x".repeat(60_000) })).errCode);
  }
  assert.deepEqual(codes, [0, 0, 13]);
  await app.request("close", { handle: 1 });
  assert.equal((await readBytes(far)).length, 120_000);
}, { channel: LOSSY });

test("a listener accepts calls, and its handles are its own", async (rig) => {
  const [app, other] = [speaker(rig.join()), speaker(rig.join())];
  const { handle } = await app.request("socket", { pfam: "ax25", mode: "stream" });
  await app.request("bind", { handle, local: "N0APP", port: "0" });
  assert.equal((await app.request("listen", { handle })).errCode, 0);
  for (const each of [app, other]) assert.equal((await each.request("open", STREAM)).errCode, 9);
  const far = await rig.bbs.connect("N0APP");
  const { child, seqno: _, ...accept } = await app.next("accept");
  assert.deepEqual(accept, { type: "accept", handle, remote: "N0BBS", local: "N0APP", port: "1" });
  assert.equal((await other.request("close", { handle: child })).errCode, 3);
  await app.request("send", { handle: child, data: "hi\r" });
  app.leave();
  assert.equal(await far.readLine(), "hi");
  assert.equal(await far.closed, "remote");
  assert.equal((await other.request("open", STREAM)).errCode, 0);
});

test("a call that fails gives status 0, and then close", async (rig) => {
  const app = speaker(rig.join());
  await app.request("open", CALL);
  assert.equal((await app.next("status")).flags, 0);
  assert.deepEqual(await app.next("close"), { type: "close", seqno: 1, handle: 1 });
});

test("datagrams are sent, received and traced", async (rig) => {
  const app = speaker(rig.join());
  await app.request("open", { ...STREAM, mode: "dgram" });
  await rig.bbs.sendUI("N0ELSE", "not ours");
  await rig.bbs.sendUI("N0APP", Uint8Array.of(0, 255));
  const { handle, port, local, remote, data } = await app.next("recv");
  assert.deepEqual([handle, port, local, remote, data], [1, "1", "N0APP", "N0BBS", "\0\xff"]);
  await app.request("open", { pfam: "ax25", mode: "trace", port: 1, flags: 2 });
  await app.request("sendto", { handle: 1, remote: "ID", data: "hi" });
  assert.deepEqual(await app.next("recv"), {
    ...{ type: "recv", seqno: 1, handle: 2, port: 1, action: "sent", srce: "N0APP", dest: "ID" },
    ...{ ctrl: 3, frametype: "UI", cr: "C", ilen: 2, pid: 240, ptcl: "DATA", data: "hi" },
  });
});

test("NET/ROM streams go out and come in", async (rig) => {
  await rig.bbs.configure({ alias: "TOWN" });
  await rig.station.configure({ alias: "HILL" });
  rig.bbs.addApp(echo, { ssid: 7, name: "echo" });
  await Promise.all([rig.station.netrom!.waitFor("TOWN"), rig.bbs.netrom!.waitFor("HILL")]);
  const app = speaker(rig.join());
  const netrom = { pfam: "netrom", mode: "stream" };
  assert.equal((await app.request("open", { ...CALL, ...netrom, remote: "FAR" })).errCode, 15);
  const { handle } = await app.request("open", { ...CALL, ...netrom, remote: "TOWN:7" });
  assert.equal((await app.next("status")).flags, 2);
  await app.request("send", { handle, data: "\0ping" });
  assert.equal((await app.next("recv")).data, "\0ping");

  await app.request("open", { ...netrom, local: "N0AX" });
  const far = await rig.bbs.connect("HILL", { call: "N0USER" });
  assert.equal((await app.next("accept")).remote, "N0USER@N0BBS");
  await far.write("in");
  assert.equal((await app.next("recv")).data, "in");
}, { port: { quality: 200 } });

test("a bad request gets its error, and the next one works", async (rig) => {
  const app = speaker(rig.join());
  const cases: [string, object, number][] = [
    ["constructor", {}, 2],
    ["close", { handle: 99 }, 3],
    ["open", { ...CALL, mode: "odd" }, 5],
    ["open", { ...CALL, local: "TOOLONGCALL" }, 6],
    ["open", { ...CALL, remote: {} }, 7],
    ["open", { ...CALL, pfam: 1 }, 8],
    ["open", { ...CALL, port: 2 }, 10],
    ["open", { ...CALL, flags: "many" }, 12],
    ["open", { ...CALL, pfam: "inet" }, 16],
  ];
  for (const [type, fields, code] of cases) {
    assert.equal((await app.request(type, fields)).errCode, code, JSON.stringify(fields));
  }
  app.write("\0\x03{x}");
  assert.equal((await app.next("errorReply")).errCode, 2);
  for (let i = 0; i < 256; i++) assert.equal((await app.request("socket", STREAM)).errCode, 0);
  assert.equal((await app.request("socket", STREAM)).errCode, 4);
});

test("a remote client can do nothing until it has logged in", async (rig) => {
  const [app, idle] = [speaker(rig.join({ isLocal: false })), rig.join({ isLocal: false })];
  assert.equal((await app.request("open", CALL)).errCode, 14);
  assert.equal((await app.request("auth", { user: "pat", pass: "guess" })).errCode, 14);
  assert.equal((await app.request("open", CALL)).errCode, 14);
  assert.equal((await app.request("auth", { user: "pat", pass: "s3cret" })).errCode, 0);
  await idle.dropped();
  assert.equal(rig.simulation.channel.stats.frames, 0);
  assert.equal((await app.request("open", CALL)).errCode, 0);
}, { passwords: { pat: "s3cret" } });
