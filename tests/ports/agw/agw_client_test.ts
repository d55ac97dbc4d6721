import assert from "node:assert/strict";
import { AgwClient, AgwTimeoutError, debugHandler } from "../../../lib/agw.ts";
import { encodeHeard } from "../../../lib/protocols/agw/heard.ts";
import { encodeMessage } from "../../../lib/protocols/agw/message.ts";
import { encodeCount } from "../../../lib/protocols/agw/replies.ts";
import { toBytes } from "../../../lib/base/bytes.ts";
import { Address, type Clock, createFrame } from "../../../lib/mod.ts";
import { until } from "../../support/until.ts";
import { MockEngine } from "./agw_engine.ts";

/** Real time, except that a wait of the default timeout ends when the test says so. */
function patience() {
  const due = new Set<() => void>();
  const clock: Clock = {
    now: () => performance.now(),
    wallTime: Date.now,
    after(delay, action) {
      const id = delay < 5000 ? setTimeout(action, delay) : undefined;
      if (delay === 5000) due.add(action);
      return { cancel: () => (clearTimeout(id), due.delete(action)) };
    },
  };
  return { clock, due, runOut: () => [...due].forEach((action) => action()) };
}

Deno.test("a password opens the engine, and a wrong one is named as the likely cause", async () => {
  using engine = Object.assign(new MockEngine(), { password: "hunter2" });
  const [address, { clock, runOut }] = [engine.listen(), patience()];
  const refused = AgwClient.open(address, { user: "me", password: "hunter3", clock });
  await until(() => engine.of("R").length > 0);
  runOut();
  await assert.rejects(refused, ({ message }: Error) => {
    return /check the user and password$/.test(message) && !message.includes("hunter");
  });
  await using client = await AgwClient.open(address, { user: "me", password: "hunter2", clock });
  assert.deepEqual(await client.version(), { major: 2005, minor: 127 });
});

Deno.test("an ignored request times out with its name, and holds up no other", async () => {
  using engine = new MockEngine();
  const { clock, runOut } = patience();
  await using client = await AgwClient.open(engine.listen(), { clock });
  const heard = client.heard();
  assert.equal((await client.ports()).length, 16);
  runOut();
  await assert.rejects(heard, new AgwTimeoutError("heard", "H", 5000));
  await assert.rejects(
    client.capabilities({ signal: AbortSignal.abort(new Error("stop")) }),
    /stop/,
  );
  await assert.rejects(client.heard({ port: 256 }), /from 0 to 255/);
});

Deno.test("answers find their requests, and a heard list may be padded or short", async () => {
  using engine = new MockEngine();
  const { clock, runOut } = patience();
  await using client = await AgwClient.open(engine.listen(), { clock });
  const asked = [client.outstanding({ port: 1 }), client.outstanding({ port: 2 })];
  const [padded, short] = [client.heard(), client.heard({ port: 1 })];
  const station = { call: Address.parse("N0BBS"), first: 1000, last: 2000 };
  await until(() => engine.got.length === 4);
  engine.send(
    { kind: "H", port: 1, data: encodeHeard(station) },
    { kind: "y", port: 2, data: encodeCount(22) },
    { kind: "y", port: 1, data: encodeCount(11) },
    ...Array.from(
      { length: 20 },
      (_, i) => ({ kind: "H", data: encodeHeard(i < 2 ? station : undefined) }),
    ),
  );
  assert.deepEqual(await Promise.all(asked), [11, 22]);
  assert.deepEqual(await padded, [station, station]);
  runOut();
  assert.deepEqual(await short, [station]);
});

Deno.test("a length field that lies ends the session, its requests and its links", async () => {
  for (
    const [length, problem] of [[2 ** 32 - 1, /claims 4294967295/], [900, /shorter/], [
      2,
      /no kind/,
    ]] as const
  ) {
    using engine = new MockEngine();
    const { clock, due, runOut } = patience();
    await using client = await AgwClient.open(engine.listen(), { clock });
    const link = await client.connect("N0BBS", { call: "N0CALL" });
    const bytes = encodeMessage({ kind: "U", data: new Uint8Array(100) });
    new DataView(bytes.buffer).setUint32(28, length, true);
    engine.write(bytes);
    if (length === 900) await until(() => due.size > 0).then(runOut);
    assert.match(`${await client.closed}`, problem);
    assert.equal(await link.closed, "lost");
    await assert.rejects(client.version(), problem);
  }
});

Deno.test("handlers run in order, come and go, and survive one that throws", async () => {
  using engine = new MockEngine();
  const [log, errors] = [[] as string[], [] as string[]];
  const debug = debugHandler((line) => log.push(line));
  const onError = (error: Error) => errors.push(error.message);
  const faulty = { onVersion: () => assert.fail("oops") };
  await using client = await AgwClient.open(engine.listen(), { handlers: [faulty], onError });
  client.handlers.add({ onVersion: ({ major }) => log.push(`${major}`) }).add(debug);
  engine.intercept = () => engine.say("a\x1b[2J", "N0BBS", "N0CALL");
  await client.version();
  client.handlers.remove(faulty);
  debug.enabled = false;
  await client.version();
  assert.deepEqual(log, [
    'onData {"port":0,"local":"N0CALL","remote":"N0BBS","pid":240,"data":"a<0x1b>[2J"}',
    "2005",
    'onVersion {"major":2005,"minor":127}',
    "2005",
  ]);
  assert.deepEqual(errors, ["onVersion failed: oops"]);
});

Deno.test("each way of sending has its kind, and monitoring is switched, not toggled", async () => {
  using engine = new MockEngine();
  const client = await AgwClient.open(engine.listen());
  await Promise.all([client.monitor(), client.monitor(), client.monitorRaw(false)]);
  await client.sendUI("id", "Hi", { call: "n0call", port: 1 });
  await client.sendUI("ID", "Hi", { call: "N0CALL", via: "N0DIG", pid: 0xcc });
  await client.sendRaw(createFrame({ src: "N0CALL", dest: "ID" }), { port: 2 });
  await assert.rejects(client.sendUI("ID", "", { call: "" }), /callsign is empty/);
  await assert.rejects(client.sendUI("ID", "", { call: "N0CALL", via: "A*" }), /no stars/);
  const link = await client.connect("N0BBS", { call: "N0CALL", pid: 0xcf });
  await link.write("last words");
  await client.close();
  await until(() => engine.of("x").length > 0);
  assert.deepEqual(engine.got.map(({ kind, port, pid }) => `${kind}${port}/${pid}`), [
    ...["m0/0", "M1/240", "V0/204", "K2/0", "X0/0", "c0/207", "D0/207", "Y0/0", "d0/207", "x0/0"],
  ]);
  assert.equal(engine.of("K")[0].data[0], 0x20);
  assert.deepEqual(engine.data, toBytes("last words"));
});

Deno.test("a listener registers, picks its callers, and leaves links standing", async () => {
  using engine = new MockEngine();
  await using client = await AgwClient.open(engine.listen());
  engine.registered.add("N0USED");
  await assert.rejects(client.register("N0USED"), /will not register N0USED/);
  await client.register("N0CALL", { port: 1 });
  const listening = await client.listen(async (caller) => {
    await caller.writeLine(`${caller.remote} said ${await caller.readLine()}`);
  }, { call: "N0CALL", accept: ({ remote }) => remote.call !== "N0BAD" });
  engine.tell("incoming", "N0BAD", "N0CALL");
  engine.tell("incoming", "N0GOOD-0", "N0CALL");
  await until(() => client.connections.length === 1);
  listening.close();
  client.unregister("N0CALL", { port: 1 });
  assert.equal(await client.outstandingOn(client.connections[0]), 0);
  assert(engine.registered.has("N0CALL"));
  engine.say("hello\r", "N0GOOD", "N0CALL");
  await until(() => !engine.registered.has("N0CALL"));
  assert.deepEqual(engine.of("d").map(({ to }) => to), ["N0BAD", "N0GOOD"]);
  assert.deepEqual(engine.data, toBytes("N0GOOD said hello\r"));
  assert(engine.registered.has("N0USED"));
});
