import assert from "node:assert/strict";
import { concat, toBytes } from "../../../lib/base/bytes.ts";
import { type Rig, testsOf } from "../rig.ts";
import { clientFrame, upgrade } from "./websocket.ts";

const test = testsOf("rhp");
const SOCKET = JSON.stringify({ type: "socket", pfam: "ax25", mode: "dgram" });

async function open(rig: Rig) {
  const page = rig.join();
  assert.match(await page.ask(upgrade(), /\r\n\r\n/), /^HTTP\/1.1 101/);
  return page;
}

test("a web page gets in only from a listed origin, and only by WebSocket", async (rig) => {
  const good = await rig.join().ask(upgrade("Origin: http://good.example"), /\r\n\r\n/);
  assert.match(good, /s3pPLMBiTxaQ9kYGzzhZRbK\+xOo=/);
  const cases = [
    [upgrade("Origin: http://bad.example"), 403, /from http:..bad.example, which is not in/],
    [upgrade().replace("/rhp", "/other"), 404, /its path is not/],
    [upgrade().replace("Key: ", "Key: x"), 400, /Sec-WebSocket-Key/],
    [upgrade(`Cookie: ${"x".repeat(8192)}`), 400, /overflow/],
    ["POST /rhp HTTP/1.1\r\nHost: localhost\r\n\r\n", 400, /did not ask for a WebSocket/],
    ["POST /rhp HTTP/1.1\r\n\r\n", 400, /did not ask for a WebSocket/],
    ["CONNECT localhost:1 HTTP/1.1\r\nHost: localhost\r\n\r\n", 400, /did not ask for a WebSocket/],
  ] as const;
  for (const [request, status, problem] of cases) {
    const page = rig.join();
    page.write(request);
    await page.dropped();
    await rig.simulation.sleep(1);
    assert.equal(page.got.slice(0, 12), `HTTP/1.1 ${status}`, request.slice(0, 200));
    assert.match(rig.log.at(-1)!, problem);
  }
}, { settings: { origins: "http://good.example/" } });

test("a message may follow the request at once, and come in fragments around a ping", async (rig) => {
  const page = rig.join();
  page.write(concat([
    toBytes(upgrade()),
    clientFrame(0x01, SOCKET.slice(0, 9)),
    clientFrame(0x89, "hi"),
    clientFrame(0x80, SOCKET.slice(9)),
  ]));
  await page.take(/\r\n\r\n/);
  assert.equal(await page.take(4), "\x8a\x02hi");
  assert.match(await page.take(/\}/), /^\x81.\{"type":"socketReply","handle":1/s);
  page.write(clientFrame(0x88, Uint8Array.of(3, 232)));
  await page.dropped();
  assert.equal(page.got, "\x88\x02\x03\xe8");
});

test("a WebSocket message may have 65,535 bytes, and no more", async (rig) => {
  const page = await open(rig);
  page.write(clientFrame(0x81, SOCKET.padEnd(65_535)));
  await page.take(/"Ok"/);
  page.write(concat([clientFrame(0x01, SOCKET.padEnd(65_535)), clientFrame(0x80, " ")]));
  await page.dropped();
  await rig.simulation.sleep(1);
  assert.match(rig.log.at(-1)!, /a message of over 64 KiB/);
});

test("a page that does not read its answers is not read, and loses none", async (rig) => {
  const page = await open(rig);
  page.stall();
  for (let i = 0; i < 10_000; i++) page.write(clientFrame(0x81, SOCKET));
  await rig.simulation.sleep(60_000);
  assert(page.unread.length > 5000 * SOCKET.length);
  page.stall(false);
  await rig.simulation.sleep(60_000);
  assert.equal(page.got.match(/socketReply/g)?.length, 10_000);
});

test("a page that leaves, in its request or after it, leaves nothing behind", async (rig) => {
  const [early, late] = [rig.join(), await open(rig)];
  early.write(upgrade().slice(0, 40));
  const call = { type: "open", pfam: "ax25", mode: "stream", remote: "N0BBS", flags: 128 };
  const called = rig.nextCall();
  late.write(clientFrame(0x81, JSON.stringify(call)));
  const far = await called;
  await late.take(/"flags":2/);
  for (const page of [early, late]) page.leave(), await page.dropped();
  assert.equal(await far.closed, "remote");
});
