import assert from "node:assert/strict";
import { Address } from "@ax25/ax";
import { VirtualClock } from "@ax25/ax/sim";
import { connectionPair } from "../../../lib/ax25/connection/connection_pair.ts";
import { joinConnections, type JoinOptions } from "../../../lib/ax25/connection/join.ts";
import { payload } from "../../support/payload.ts";
import { readBytes } from "../../support/simulation.ts";

function joined(options?: JoinOptions) {
  const [local, remote] = [Address.parse("N0AX"), Address.parse("N0CALL")];
  const ends = { local, remote, port: "test", incoming: true, sysop: false };
  const [[near, user], [far, peer]] = [connectionPair(ends), connectionPair(ends)];
  return { near, user, peer, done: joinConnections(near, far, options) };
}

Deno.test("a join holds a fast sender back, and delivers all before it hangs up", async () => {
  const { user, peer, done } = joined();
  const data = payload(1_000_000);
  const sent = user.write(data).then(() => user.close());
  await new Promise((resolve) => setTimeout(resolve));
  assert(user.stats.pending > 800_000);
  assert.deepEqual(await readBytes(peer), data);
  await Promise.all([sent, done]);
});

Deno.test("a side that stays gets the other's last words, and loses none of its own", async () => {
  const { near, user, peer, done } = joined({ stay: true });
  await peer.writeLine("73");
  await peer.close();
  await user.writeLine("next");
  await done;
  assert.deepEqual([await user.readLine(), await near.readLine()], ["73", "next"]);
  assert.equal(near.state, "connected");
});

Deno.test("a side that takes nothing is given up once the other has gone", async () => {
  for (const leaver of ["user", "peer"] as const) {
    const clock = new VirtualClock();
    const ends = joined({ clock });
    await clock.run(async () => {
      ends[leaver].write(payload(200_000)).catch(() => {});
      await clock.advance("1h");
      assert.deepEqual([ends.user.state, ends.peer.state], ["connected", "connected"]);
      ends[leaver].abort();
      await ends.done;
    });
    assert.deepEqual([ends.user.state, ends.peer.state, clock.pending], ["closed", "closed", 0]);
  }
});
