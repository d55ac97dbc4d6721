import assert from "node:assert/strict";
import { createFrame } from "@ax25/ax";
import { decodeCapabilities } from "../../../lib/protocols/agw/replies.ts";
import { encodeRaw, encodeVia } from "../../../lib/protocols/agw/requests.ts";
import { toBytes } from "../../../lib/base/bytes.ts";
import { encodeFrame } from "../../../lib/ax25/frame/encode.ts";
import { MAX_LINKS } from "../../../lib/servers/agw/client_links.ts";
import { STALL_TIMEOUT_MS } from "../../../lib/ax25/connection/stall.ts";
import { ORPHAN_TIMEOUT_MS } from "../../../lib/servers/hosting/hosted_link.ts";
import { MAX_CALL_BACKLOG_MS } from "../../../lib/servers/common/transmit_rules.ts";
import { payload } from "../../support/payload.ts";
import { readBytes } from "../../support/simulation.ts";
import { ENDS, type Program, test } from "./rig.ts";

const REVERSED = { from: ENDS.to, to: ENDS.from };
const DISCONNECTED = "*** DISCONNECTED From Station N0BBS";

function sendAll(program: Program, data: Uint8Array, size = 256) {
  for (let at = 0; at < data.length; at += size) {
    program.send("D", ENDS, data.subarray(at, at + size));
  }
}

test("Pat's polling gets a message across, calling and called", async (rig) => {
  const [pat, message] = [rig.join(), payload(6000)];
  const { window } = decodeCapabilities(await pat.ask("g"))!;
  assert(await pat.register("N0APP"));
  /** `lag` stands for a slow client on a fast link, which finds its data delivered already. */
  const poll = async (done: (count: number) => boolean, lag = 0) => {
    await rig.simulation.sleep(lag);
    for (let polls = 0; !done(await pat.count("Y", ENDS)); polls++) {
      assert(polls < 300, "Pat gives up after a minute");
      await rig.simulation.sleep(200);
    }
  };
  const called = async () => {
    const link = await rig.bbs.connect("N0APP");
    assert.equal(await pat.notice(), "*** CONNECTED To Station N0BBS");
    return link;
  };
  for (const [open, lag] of [[() => rig.link(pat), 0], [called, 10_000]] as const) {
    const far = await open();
    for (let at = 0; at < message.length; at += 127) {
      await poll((count) => count <= window);
      pat.send("D", ENDS, message.subarray(at, at + 127));
      await poll((count) => count > 0, lag);
    }
    await poll((count) => count === 0);
    assert.equal(far.stats.received, message.length);
    pat.send("d", ENDS);
    assert.equal(await pat.notice(), DISCONNECTED);
    assert.deepEqual(await readBytes(far), message);
  }
});

test("an incoming link keeps the client's spelling, and is counted in either order", async (rig) => {
  const program = rig.join();
  await rig.station.addPort("second", rig.simulation.channel.port());
  await rig.station.removePort("radio");
  await program.register("n0app-0");
  const far = await rig.bbs.connect("N0APP");
  const { port, from, to } = await program.next("C");
  assert.deepEqual([port, from, to], [1, "N0BBS", "n0app-0"]);
  program.send("D", { ...ENDS, port }, payload(700));
  for (const ends of [ENDS, REVERSED]) assert.equal(await program.count("Y", { ...ends, port }), 3);
  assert.deepEqual([await program.count("y", { port }) >= 3, await program.count("Y", ENDS)], [
    true,
    0,
  ]);
  assert.equal(decodeCapabilities(await program.ask("g", { port }))?.links, 1);
  await readBytes(far, 700);
  await far.write("last words").then(() => far.close());
  assert.equal(await program.notice(), DISCONNECTED);
  assert.deepEqual(program.data, toBytes("last words"));
});

test("a call that is refused, unanswered, cancelled or impossible ends in a notice", async (rig) => {
  const [lines, program] = [await rig.simulation.monitor(), rig.join()];
  for (const fields of [{}, { port: 9 }, { from: "" }, { from: "N0BBS" }]) {
    program.send("C", { ...ENDS, ...fields });
    assert.equal(await program.notice(), DISCONNECTED);
  }
  program.send("v", ENDS, encodeVia(["N0DIG"], Uint8Array.of(0)));
  assert.equal(await program.notice(), "*** DISCONNECTED RETRYOUT With N0BBS");
  assert.match(lines.at(-1)!, /^N0APP>N0BBS,N0DIG/);
  program.send("C", { ...ENDS, to: "N0GONE" });
  await rig.simulation.sleep(1000);
  program.send("d", { ...ENDS, to: "N0GONE" });
  assert.equal(await program.notice(), "*** DISCONNECTED From Station N0GONE");
});

test("a link with another PID sends and takes that PID", async (rig) => {
  const program = rig.join();
  const pids = new Set<number | undefined>();
  rig.bbs.router.on(({ type }) => type === "I", ({ pid }) => pids.add(pid));
  rig.bbs.listen((caller) => caller.closed);
  program.send("c", { ...ENDS, pid: 0xcf });
  program.send("D", { ...ENDS, pid: 0xcf }, "sent before the link is up");
  await program.next("C");
  await rig.simulation.sleep(20_000);
  assert.deepEqual([...pids], [0xcf]);
  const fields = { type: "I", modulo: 128, ns: 0, nr: 1, pid: 0xcf, info: "back" } as const;
  await rig.bbs.ports.get("radio")!.send(createFrame({ src: "N0BBS", dest: "N0APP", ...fields }));
  const { pid, data } = await program.next("D");
  assert.deepEqual([pid, data], [0xcf, toBytes("back")]);
});

test("a hang-up delivers what is queued, a second does not, and a new call follows", async (rig) => {
  const [program, data] = [rig.join(), payload(20_000)];
  for (const times of [1, 2]) {
    const far = await rig.link(program);
    program.send("C", ENDS);
    sendAll(program, data, 5000);
    for (let count = 0; count < times; count++) program.send("d", ENDS);
    assert.equal((await readBytes(far)).length === data.length, times === 1);
    assert.equal(await program.notice(), DISCONNECTED);
  }
  rig.bbs.listen((caller) => caller.closed);
  program.send("C", ENDS);
  await program.notice();
  for (const kind of "dC") program.send(kind, ENDS);
  assert.equal(await program.notice(), DISCONNECTED);
  assert.match(await program.notice(), /CONNECTED With/);
});

test("a slow station holds its client back, and nothing is lost", async (rig) => {
  const [program, data] = [rig.join(), payload(200_000)];
  const far = await rig.link(program);
  sendAll(program, data);
  program.send("d", ENDS);
  await rig.simulation.sleep(STALL_TIMEOUT_MS / 2);
  assert(program.unread.length > 100_000);
  assert.deepEqual(await readBytes(far), data);
});

test("a station that never takes the data does not hold its client for good", async (rig) => {
  const program = rig.join();
  await rig.link(program);
  sendAll(program, payload(200_000));
  assert.equal(await program.notice(), DISCONNECTED);
  assert.equal(await program.count("Y", ENDS), 0);
  assert(rig.simulation.clock.now() < 3 * STALL_TIMEOUT_MS);
});

test("a client that stops reading pauses its station, and loses nothing", async (rig) => {
  const [program, data] = [rig.join(), payload(200_000)];
  const far = await rig.link(program);
  program.stall();
  const sent = far.write(data).then(() => far.close());
  await rig.simulation.sleep(3_600_000);
  assert(far.stats.pending > 100_000);
  program.stall(false);
  await sent;
  assert.equal(await program.notice(), DISCONNECTED);
  assert.deepEqual(program.data, data);
});

test("one client cannot touch another's link", async (rig) => {
  const [owner, other] = [rig.join(), rig.join()];
  await owner.register("N0APP");
  const far = await rig.link(owner);
  owner.send("D", ENDS, "mine");
  for (const ends of [ENDS, REVERSED]) {
    other.send("D", ends, "not mine");
    other.send("d", ends);
    assert.equal(await other.count("Y", ends), 0);
  }
  const disc = createFrame({ src: "N0APP", dest: "N0BBS", type: "DISC", pf: true });
  other.send("K", {}, encodeRaw(0, encodeFrame(disc)));
  for (const to of ["N0BBS", "N0ELSE"]) {
    other.send("C", { ...ENDS, to });
    assert.equal(await other.notice(), `*** DISCONNECTED From Station ${to}`);
  }
  owner.send("x", ENDS);
  await owner.ask("R");
  other.send("C", ENDS);
  assert.equal(await other.notice(), DISCONNECTED);
  other.leave();
  await far.write("for the owner");
  await rig.simulation.sleep(60_000);
  assert.deepEqual([far.state, await far.read()], ["connected", toBytes("mine")]);
  assert.deepEqual([owner.data, other.got], [toBytes("for the owner"), []]);
});

test("a client that leaves has its calls unregistered and its links closed", async (rig) => {
  const [program, heir] = [rig.join(), rig.join()];
  await program.register("N0APP");
  const [short, long] = [await rig.link(program), await rig.link(program, { from: "N0APP-1" })];
  program.send("D", ENDS, "goodbye");
  program.send("D", { ...ENDS, from: "N0APP-1" }, payload(30_000));
  program.send("C", { ...ENDS, to: "N0GONE" });
  program.leave();
  const since = rig.simulation.clock.now();
  assert.deepEqual(await readBytes(short), toBytes("goodbye"));
  assert((await readBytes(long)).length < 30_000);
  assert(rig.simulation.clock.now() - since < ORPHAN_TIMEOUT_MS + 120_000);
  await rig.simulation.sleep(120_000);
  assert.deepEqual(rig.station.connections, []);
  assert(await heir.register("N0APP"));
}, { bitrate: 1200 });

test("a caller that starts again is a new link, after the old one's data and end", async (rig) => {
  const program = rig.join();
  await program.register("N0APP");
  const far = await rig.bbs.connect("N0APP");
  await far.write("first").then(() => far.flush());
  const again = createFrame({ src: "N0BBS", dest: "N0APP", type: "SABME", pf: true });
  await rig.bbs.ports.get("radio")!.send(again);
  await rig.simulation.sleep(1500);
  assert.equal(program.got.slice(0, 4).map(({ kind }) => kind).join(""), "CDdC");
  assert.deepEqual(program.data, toBytes("first"));
});

test("calls beyond the cap are refused", async (rig) => {
  const program = rig.join();
  for (let index = 0; index <= MAX_LINKS; index++) program.send("C", { ...ENDS, to: `N${index}` });
  assert.equal(await program.notice(), `*** DISCONNECTED From Station N${MAX_LINKS}`);
});

test("calling and cancelling without end queues a bounded airtime", async (rig) => {
  const [program, port] = [rig.join(), rig.station.ports.get("radio")!];
  let most = 0;
  for (let index = 0; index < 3000; index++) {
    program.send("C", { ...ENDS, to: `N${index}` });
    await rig.simulation.sleep(5);
    program.send("d", { ...ENDS, to: `N${index}` });
    most = Math.max(most, port.backlog);
  }
  assert(most > MAX_CALL_BACKLOG_MS / 2 && most < MAX_CALL_BACKLOG_MS + 60_000, `${most}`);
}, { bitrate: 1200 });
