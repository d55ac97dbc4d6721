import assert from "node:assert/strict";
import { bridge } from "../../../lib/features/bridge/bridge.ts";
import { payload } from "../../support/payload.ts";
import { reservePort } from "../../support/reserved_port.ts";
import { readBytes } from "../../support/simulation.ts";
import { Socket } from "../../support/socket.ts";
import { quietStation, visit } from "../../support/visit.ts";

const service = () => Deno.listen({ hostname: "127.0.0.1", port: reservePort() });

Deno.test("a bridge names its caller, turns line ends, and hangs up with it", async () => {
  using listener = service();
  await using station = await quietStation();
  const settings = { to: listener.addr.port, hello: "user {callsign}", users: 1 };
  const app = station.addApp(bridge, { settings });
  const caller = visit(app, "N0CALL-3");
  using socket = new Socket(await listener.accept());
  await socket.write("one\r\ntwo\n");
  assert.equal(await caller.upTo(/two\n/), "one\ntwo\n");
  assert.match(await visit(app).upTo(), /Busy/);
  assert.equal(station.log(), "bridge: refused N0CALL: the limit is reached (users: 1)");
  await caller.link.writeLine("bye");
  await caller.link.close();
  await socket.ended;
  assert.equal(socket.text, "user N0CALL\r\nbye\r\n");
});

Deno.test("a raw bridge delivers every byte of a service that has hung up", async () => {
  await using station = await quietStation();
  const [listener, data] = [service(), payload(500_000)];
  const app = station.addApp(bridge, { settings: { to: listener.addr.port, raw: true } });
  const got = readBytes(visit(app).link);
  {
    using socket = new Socket(await listener.accept());
    await socket.write(data);
  }
  assert.deepEqual(await got, data);
  listener.close();
  assert.match(await visit(app).upTo(), /service is down/);
  assert.match(station.log(), /cannot reach 127.0.0.1/);
});
