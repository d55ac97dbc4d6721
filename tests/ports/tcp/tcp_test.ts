import assert from "node:assert/strict";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { type Clock, systemClock } from "../../../lib/base/clock.ts";
import { VirtualClock } from "../../../lib/base/virtual_clock.ts";
import { parsePortUrl } from "../../../lib/net/port_url.ts";
import { tcpTransport } from "../../../lib/net/tcp.ts";
import { modem } from "../../support/tnc.ts";

const BYTES = Uint8Array.of(1, 2, 3);
const ignore = Deno.build.os !== "linux";

function connect(url: string, clock: Clock = systemClock) {
  return tcpTransport(parsePortUrl(url))({
    clock,
    signal: new AbortController().signal,
    notice() {},
  });
}

Deno.test("closing waits for the other end to hang up, but not for ever", async () => {
  using server = modem();
  const clock = new VirtualClock();
  const transport = await connect(server.url, clock);
  using line = await server.accept();
  await transport.write(BYTES);
  const closing = transport.close();
  assert.deepEqual(await Array.fromAsync(line.readable.values({ preventCancel: true })), [BYTES]);
  await clock.run(closing, "2s");
});

Deno.test("closing fails if the other end had gone before the write", { ignore }, async () => {
  using server = modem();
  const transport = await connect(server.url);
  (await server.accept()).close();
  await assert.rejects(transport.read(), /closed the connection/);
  await transport.write(BYTES);
  await assert.rejects(transport.close(), /the other end/);
});

Deno.test("closing fails if the other end answers with a reset", { ignore }, async () => {
  // Deno's own sockets always hang up politely.
  await using server = createServer({ allowHalfOpen: true }, (line) => {
    line.resume().on("end", () => line.resetAndDestroy());
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  const transport = await connect(`tcp://127.0.0.1:${port}`, new VirtualClock());
  await transport.write(BYTES);
  // The read that a station always has waiting is the one that is told of the reset.
  const waits = [transport.read(), transport.close()];
  await Promise.all(waits.map((wait) => assert.rejects(wait, /dropped the connection/)));
});

Deno.test("a host that does not answer is given ten seconds", { ignore }, async () => {
  // Linux ignores callers once the backlog is full.
  using server = Deno.listen({ hostname: "127.0.0.1", port: 0, tcpBacklog: 1 });
  const { port } = server.addr;
  using _first = await Deno.connect({ port }), _second = await Deno.connect({ port });
  const clock = new VirtualClock();
  const connecting = connect(`tcp://127.0.0.1:${port}`, clock);
  await assert.rejects(clock.run(connecting), /no answer in 10s; check the address/);
});
