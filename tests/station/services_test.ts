import assert from "node:assert/strict";
import { Station } from "@ax25/ax";
import { Station as BareStation } from "../../lib/station/station.ts";
import { Reloader } from "../../lib/station/services.ts";

class Counter {
  count = 0;
}

Deno.test("each station makes its own instance of a service, once", async () => {
  await using one = await Station.open();
  await using other = await Station.open();
  assert(one instanceof Station);
  assert.equal(one.services.find(Counter), undefined);
  one.services.get(Counter).count++;
  assert.equal(one.services.get(Counter).count, 1);
  assert.equal(other.services.get(Counter).count, 0);
});

Deno.test("removing a service leaves the one that replaced it", async () => {
  await using station = await Station.open();
  const [first, second] = [true, false].map((runs) => new Reloader(() => Promise.resolve(runs)));
  const [old, current] = [first, second].map((each) => station.services.add(each));
  old[Symbol.dispose]();
  assert.equal(station.services.find(Reloader), second);
  current[Symbol.dispose]();
  assert.equal(station.services.find(Reloader), undefined);
});

Deno.test("importing the full station adds nothing to the bare one", async () => {
  const options = { call: "N0CALL", ports: { wire: "loop:?quality=200" } };
  await using full = await Station.open(options);
  await using bare = await BareStation.open(options);
  assert.deepEqual(full.netrom?.nodes, []);
  assert.equal(bare.netrom, undefined);
  await assert.rejects(bare.addPort("radio", "sim:"), /unknown kind of port "sim"/);
});
