import assert from "node:assert/strict";
import { encodeCount, encodeNotice } from "../../../lib/protocols/agw/replies.ts";
import { toBytes } from "../../../lib/base/bytes.ts";
import { VirtualClock } from "../../../lib/base/virtual_clock.ts";
import { MAX_UNREAD } from "../../../lib/ports/agw/link.ts";
import { MAX_OUTSTANDING, MAX_PIECE } from "../../../lib/ports/agw/link_feeder.ts";
import { AgwLinks, MAX_LINKS } from "../../../lib/ports/agw/links.ts";
import { AgwSession } from "../../../lib/ports/agw/session.ts";
import { Address, type Connection } from "../../../lib/mod.ts";
import { payload } from "../../support/payload.ts";
import { readBytes } from "../../support/simulation.ts";
import { MockEngine } from "./agw_engine.ts";

const TERMS = { port: "0", sysop: false };
const ROUTE = {
  channel: 0,
  local: Address.parse("N0CALL"),
  remote: Address.parse("N0BBS"),
  via: [],
};

class Rig {
  readonly clock = new VirtualClock();
  readonly engine = new MockEngine();
  readonly callers: Connection[] = [];
  readonly notices: string[] = [];
  links!: AgwLinks;

  async call(signal?: AbortSignal) {
    return (await this.links.call(ROUTE, TERMS, { signal })).connection;
  }

  async called() {
    this.engine.tell("incoming", "N0BBS", "N0CALL");
    await this.clock.advance("1ms");
    return this.callers[this.callers.length - 1];
  }
}

function test(name: string, work: (rig: Rig) => Promise<void>) {
  Deno.test(name, async () => {
    const rig = new Rig();
    const { clock, engine, callers, notices } = rig;
    const { signal } = new AbortController();
    const session = new AgwSession(await engine.transport({ clock, signal, notice() {} }), clock);
    rig.links = new AgwLinks(
      session,
      (_, accept) => callers.push(accept(TERMS).connection),
      (message) => notices.push(message),
    );
    await clock.run(() => work(rig).then(() => session.close()).then(() => clock.advance("1s")));
    assert.equal(clock.pending, 0);
  });
}

test("a writer waits for the engine's count, and close delivers everything first", async (rig) => {
  const { engine, clock } = rig;
  engine.acknowledges = false;
  const [link, data] = [await rig.call(), payload(100_000)];
  let written = false;
  const done = link.write(data).then(() => (written = true, link.close()));
  await clock.advance("1m");
  assert.deepEqual([written, engine.data.length], [false, MAX_OUTSTANDING * MAX_PIECE]);
  while (link.state !== "closed") {
    assert(engine.outstanding <= MAX_OUTSTANDING);
    assert.equal(engine.of("d").length, 0);
    engine.outstanding = Math.max(0, engine.outstanding - 7);
    await clock.advance("1s");
  }
  await done;
  assert.deepEqual([engine.data, engine.outstanding, await link.closed], [data, 0, "local"]);
});

test("timed out is told from disconnected, in a call and on a link", async (rig) => {
  const { engine } = rig;
  for (const [notice, reason] of [["timed-out", "lost"], ["disconnected", "remote"]] as const) {
    const link = await rig.call();
    engine.tell(notice, "N0BBS", "N0CALL");
    assert.equal(await link.closed, reason);
  }
  for (
    const [notice, reason] of [["timed-out", "no-answer"], ["disconnected", "refused"]] as const
  ) {
    engine.intercept = ({ kind }) => kind === "C" && (engine.tell(notice, "N0BBS", "N0CALL"), true);
    await assert.rejects(rig.call(), { reason });
  }
  engine.intercept = ({ kind }) => kind === "C";
  await assert.rejects(rig.call(), /did not answer the connect request \(C\) in 5m/);
});

test("a count of 0 proves delivery only if it comes before the link's end", async (rig) => {
  const { engine } = rig;
  const zero = { kind: "Y", from: "N0CALL", to: "N0BBS", data: encodeCount(0) };
  const end = {
    kind: "d",
    from: "N0BBS",
    to: "N0CALL",
    data: encodeNotice("disconnected", "N0BBS"),
  };
  const closing = async (...answer: typeof zero[]) => {
    engine.intercept = ({ kind }) => kind === "Y" && (engine.send(...answer), true);
    const link = await rig.call();
    await link.write("B\r");
    await link.close();
  };
  await closing(zero, end);
  await assert.rejects(closing(end, zero), /hung up before it had taken everything/);
});

test("a call that was given up is hung up on if the engine goes on with it", async (rig) => {
  const { engine, clock } = rig;
  engine.intercept = ({ kind }) => kind === "C" || kind === "d";
  const stop = new AbortController();
  clock.after(1000, () => stop.abort(new Error("enough")));
  await assert.rejects(rig.call(stop.signal), /enough/);
  engine.tell("outgoing", "N0BBS", "N0CALL");
  await clock.advance("1s");
  assert.deepEqual([engine.of("d").length, rig.callers, [...engine.registered]], [2, [], []]);
});

test("a hang-up that the engine ignores ends in time, and the next call waits for it", async (rig) => {
  rig.engine.intercept = ({ kind }) => kind === "d";
  const link = await rig.call();
  await assert.rejects(rig.call(), /has a link to N0BBS already/);
  link.abort();
  await rig.call();
  assert.deepEqual([await link.closed, Math.round(rig.clock.now())], ["aborted", 30_000]);
});

test("an engine that wants the caller named first in Y is found out", async (rig) => {
  rig.engine.intercept = ({ kind, from }) => kind === "Y" && from === "N0CALL";
  const link = await rig.called();
  await link.write("one").then(() => link.flush());
  const since = rig.clock.now();
  await link.write("two").then(() => link.flush());
  assert(rig.clock.now() - since < 100);
});

test("a slow engine's false 0 for the caller-first order is not believed", async (rig) => {
  const { engine, clock } = rig;
  engine.intercept = (message) =>
    message.kind === "Y" && clock.after(3000, () => {
      engine.send({ ...message, data: encodeCount(message.from === "N0CALL" ? 1 : 0) });
    });
  const link = await rig.called();
  await link.write("one");
  await clock.advance("1m");
  assert.equal(link.stats.pending, 3);
  engine.intercept = () => false;
  await link.close();
  await clock.advance("3s");
});

test("a link whose count is never answered is given up, saying why", async (rig) => {
  rig.engine.intercept = ({ kind }) => kind === "Y";
  const link = await rig.call();
  await link.write("one");
  await assert.rejects(link.close(), { reason: "lost" });
  assert.match(rig.notices[0], /did not answer the outstanding request \(Y\)/);
});

test("a slow reader loses nothing, and one that stops is cut off at the cap", async (rig) => {
  const { engine, clock } = rig;
  const link = await rig.call();
  const flood = async (data: Uint8Array) => {
    for (let at = 0; at < data.length; at += 2048) {
      engine.say(data.subarray(at, at + 2048), "N0BBS", "N0CALL");
    }
    await clock.advance("1s");
  };
  const data = payload(2 * MAX_UNREAD);
  await flood(data.subarray(0, MAX_UNREAD));
  assert.deepEqual(await readBytes(link, MAX_UNREAD), data.subarray(0, MAX_UNREAD));
  await flood(data);
  assert.equal(await link.closed, "reset");
  assert.deepEqual(await link.read(), data.subarray(0, MAX_UNREAD + 32 * 1024));
  await assert.rejects(link.read(), /data may have been lost/);
  assert.match(rig.notices.join(), /more than 1048576 bytes from N0BBS were left unread/);
});

test("a second notice of a call is harmless before data, and a new caller after", async (rig) => {
  const first = await rig.called();
  assert.equal(await rig.called(), first);
  await first.write("hello");
  const second = await rig.called();
  assert.equal(await first.closed, "reset");
  rig.engine.say("hi", "N0BBS", "N0CALL");
  assert.deepEqual(await second.read(), toBytes("hi"));
});

test("callers beyond the cap are hung up on", async ({ engine, clock, callers, notices }) => {
  for (let i = 0; i <= MAX_LINKS; i++) engine.tell("incoming", `N${i}`, "N0CALL");
  await clock.advance("1s");
  assert.deepEqual([callers.length, engine.of("d").map(({ to }) => to)], [MAX_LINKS, ["N256"]]);
  assert.deepEqual(notices, ["refused N256: the limit is reached (256 links on the engine)"]);
});
