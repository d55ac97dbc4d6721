import assert from "node:assert/strict";
import { systemClock } from "../../../lib/base/clock.ts";
import { AxError } from "../../../lib/base/errors.ts";
import type { Client } from "../../../lib/net/listening/client.ts";
import type { ClientHandler } from "../../../lib/net/listening/clients.ts";
import type { Access } from "../../../lib/net/listening/settings.ts";
import { listenTcp } from "../../../lib/net/listening/tcp_listener.ts";
import { dial, Socket } from "../../support/socket.ts";
import { until } from "../../support/until.ts";

async function echo(client: Client, options?: { browsers: boolean }) {
  for await (const chunk of client.chunks(options)) client.send(chunk);
}

function listen(handler: ClientHandler, access: Partial<Access> = {}, port = 0) {
  const lines: string[] = [];
  const context = { clock: systemClock, log: (line: string) => lines.push(line) };
  const address = { hostname: "127.0.0.1", port };
  const listener = listenTcp(address, { clients: 8, ...access }, handler, context);
  const logs = (pattern: RegExp) =>
    until(() => lines.some((line) => pattern.test(line)), () => `${pattern} in ${lines}`);
  return { ...listener, lines, logs };
}

Deno.test("only an address on the allow list is served, and refusals do not flood the log", async () => {
  await using open = listen(echo, { allow: ["10.0.0.0/8", "127.0.0.1/32"] });
  using friend = await Socket.to(open.address);
  await friend.writeHex("01");
  await friend.gets("01");

  await using shut = listen(() => assert.fail("it was served"), { allow: ["127.0.0.2/32"] });
  for (let count = 0; count < 5; count++) {
    using stranger = await Socket.to(shut.address);
    await stranger.ended;
  }
  assert.match(shut.lines.join("\n"), /^refused 127.0.0.1:\d+: it is not on the allow list$/);
});

Deno.test("a client over the cap is refused, and gets in once another has left", async () => {
  await using listener = listen(echo, { clients: 1 });
  {
    using _first = await Socket.to(listener.address);
    using second = await Socket.to(listener.address);
    await second.ended;
    await listener.logs(/refused .*: the limit of 1 clients is reached/);
  }
  await listener.logs(/ left$/);
  using third = await Socket.to(listener.address);
  await third.writeHex("03");
  await third.gets("03");
});

Deno.test("a client that stops reading is dropped, and another misses nothing", async () => {
  const clients: Client[] = [];
  await using listener = listen((client) => (clients.push(client), echo(client)));
  using _stalled = await dial(listener.address);
  using reader = await Socket.to(listener.address);
  await until(() => clients.length === 2);
  let sent = 0;
  for (const block = new Uint8Array(32768); !clients[0].signal.aborted; sent += block.length) {
    assert(sent < 2 ** 28, "the stalled client's queue has no cap");
    for (const client of clients) client.send(block);
    await clients[1].ready();
  }
  await until(() => reader.length === sent);
  await listener.logs(/^dropped .*: it has stopped reading$/);
  assert.equal(clients[1].signal.aborted, false);
});

Deno.test("a web browser's request reaches only a server that asks for browsers", async () => {
  const post = "POST / HTTP/1.1\r\nHost: localhost\r\n\r\n\xc0\x00data\xc0";
  await using listener = listen(echo);
  for (const request of [post, "GET /a HTTP/1.1\r\n", "OPTIONS / HTTP/1.1", "\x16\x03\x01\x02"]) {
    using browser = await Socket.to(listener.address);
    await browser.write(request);
    await browser.ended;
    assert.equal(browser.text, "");
  }
  using slow = await Socket.to(listener.address);
  await slow.write(post.slice(0, 2));
  await until(() => slow.text === "PO");
  await slow.write(post.slice(2));
  await slow.ended;
  assert.equal(slow.text, "PO");
  await listener.logs(/it sent a web browser's request/);

  await using web = listen((client) => echo(client, { browsers: true }));
  using browser = await Socket.to(web.address);
  await browser.write(post);
  await until(() => browser.text === post);
});

Deno.test("a handler that throws costs only its own client, who gets what was queued", async () => {
  await using listener = listen((client) => {
    client.send(new TextEncoder().encode("no"));
    throw new AxError("it made no sense");
  });
  for (let count = 0; count < 2; count++) {
    using socket = await Socket.to(listener.address);
    await socket.ended;
    assert.equal(socket.text, "no");
  }
  await listener.logs(/^dropped .*: it made no sense$/);
});

Deno.test("a port is held until the listener closes, which hangs up on its clients", async () => {
  const listener = listen(echo);
  const port = Number(listener.address.split(":")[1]);
  assert.throws(() => listen(echo, {}, port), /cannot listen on .*: another program listens there/);
  using socket = await Socket.to(listener.address);
  await listener.logs(/connected/);
  await listener.close();
  await socket.ended;
  assert.match(listener.lines.at(-1)!, / left$/);
});
