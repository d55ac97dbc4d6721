import assert from "node:assert/strict";
import { encodeMessage } from "../../../lib/protocols/agw/message.ts";
import { encodeLogin } from "../../../lib/protocols/agw/requests.ts";
import { concat, toBytes } from "../../../lib/base/bytes.ts";
import { seededRandom } from "../../../lib/base/random.ts";
import { LOGIN_TIMEOUT_MS, MESSAGE_TIMEOUT_MS } from "../../../lib/servers/agw/server.ts";
import { payload } from "../../support/payload.ts";
import { test } from "./rig.ts";

const BEACON = encodeMessage({ kind: "M", from: "N0APP", to: "ID", data: toBytes("on the air") });

test("a length that lies ends that client alone, and sends nothing", async (rig) => {
  const [lines, bystander] = [await rig.simulation.monitor(), rig.join()];
  const cases = [[2 ** 32 - 1, /claims 4294967295/], [900, /shorter/], [2, /no kind/]] as const;
  for (const [length, problem] of cases) {
    const [liar, lie] = [rig.join(), encodeMessage({ kind: "D", data: new Uint8Array(100) })];
    assert(await liar.register("N0APP"));
    new DataView(lie.buffer).setUint32(28, length, true);
    liar.write(concat([lie, BEACON]));
    await rig.simulation.sleep(MESSAGE_TIMEOUT_MS + 1);
    assert(liar.isDropped);
    assert.match(rig.log.at(-1)!, problem);
  }
  assert.deepEqual([lines, await bystander.register("N0APP")], [[], true]);
});

test("a web browser's request is dropped, whatever its body holds", async (rig) => {
  const [lines, browser] = [await rig.simulation.monitor(), rig.join()];
  browser.write(concat([toBytes("POST / HTTP/1.1\r\nHost: localhost:8000\r\n\r\n"), BEACON]));
  await rig.simulation.sleep(5000);
  assert.deepEqual([lines, browser.got, browser.isDropped], [[], [], true]);
  assert.match(rig.log.at(-1)!, /web browser/);
});

test("a monitor that stops reading is dropped, and delays nobody", async (rig) => {
  const [stalled, healthy] = [rig.join(), rig.join()];
  for (const program of [stalled, healthy]) program.send("k");
  assert(await stalled.register("N0APP"));
  stalled.stall();
  for (let count = 1; count <= 300; count++) {
    await rig.bbs.sendUI("ID", payload(2000));
    await rig.simulation.sleep(5000);
    assert.equal(healthy.got.length, count);
  }
  assert.match(rig.log.at(-1)!, /stopped reading/);
  assert(await healthy.register("N0APP"));
});

test("a client that must log in can do nothing before, and has little time", async (rig) => {
  const lines = await rig.simulation.monitor();
  const [eager, silent] = [rig.join({ isLocal: false }), rig.join({ isLocal: false })];
  const local = rig.join();
  local.send("P", {}, encodeLogin({ user: "any", password: "thing" }));
  eager.write(concat([encodeMessage({ kind: "m" }), BEACON]));
  await rig.bbs.sendUI("ID", "heard");
  await rig.simulation.sleep(LOGIN_TIMEOUT_MS + 1);
  assert.deepEqual([eager.isDropped, silent.isDropped, eager.got], [true, true, []]);
  assert.deepEqual([lines, await local.register("N0APP")], [["N0BBS>ID:heard"], true]);
});

test("no run of messages upsets the server", async (rig) => {
  const [program, random] = [rig.join(), seededRandom(5)];
  const pick = <T>(from: ArrayLike<T>) => from[Math.floor(random() * from.length)];
  const calls = ["N0APP", "N0APP", "N0BBS", "N0BBS", "n0ax-0", "", "\x1b[2J", "A-99"];
  rig.bbs.listen((caller) => caller.readable.pipeTo(caller.writable));
  for (let index = 0; index < 500; index++) {
    const fields = { port: pick([0, 0, 0, 255]), pid: pick([0, 8, 240]) };
    const data = payload(pick([0, 1, 11, 40, 5000]), index);
    program.send(pick("PRGgHXxmkMVKCCCvcDDDdyYQ"), {
      ...fields,
      from: pick(calls),
      to: pick(calls),
    }, data);
    await rig.simulation.sleep(pick([0, 0, 3000]));
  }
  await program.ask("X", { from: "N0LAST" });
  assert(!program.isDropped && rig.log.length <= 21);
});
