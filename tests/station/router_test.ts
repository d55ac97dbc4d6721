import assert from "node:assert/strict";
import * as ax from "@ax25/ax";
import { messages, stationTest, Wire } from "./wire.ts";

stationTest("matchers pick by frame, port and direction", async ({ station, wire, clock }) => {
  const inet = new Wire();
  await station.addPort("inet", { interface: inet, gateway: false });
  const seen: string[] = [];
  station.router.on(
    ax.all(ax.hasDest("ID"), ax.any(ax.onGateway, ax.isSent)),
    ({ text }, port, dir) => seen.push(`${text} ${port.name} ${dir}`),
  );
  wire.hear({ dest: "ID", info: "a" });
  wire.hear({ dest: "ID-1", info: "b" });
  inet.hear({ dest: "ID", info: "c" });
  await clock.advance("1s");
  await station.sendUI("ID", "d", { port: "inet" });
  assert.deepEqual(seen, ["a vhf rx", "d inet tx"]);
});

Deno.test("the package exports a matcher for each of pax25's", () => {
  const link = { src: "N0AAA", dest: "N0BBB", via: "N0DIG*" };
  const data = ax.createFrame({ ...link, type: "I", ns: 0, nr: 0 });
  const ack = ax.createFrame({ ...link, type: "RR", nr: 0 });
  const beacon = ax.createFrame({ src: "N0CCC", dest: "ID", via: "N1DIG" });
  const picks: Record<string, [ax.Matcher, ax.Frame[]]> = {
    check_all: [ax.all(ax.hasSrc("N0AAA"), ax.isSFrame), [ack]],
    check_any: [ax.any(ax.isIFrame, ax.isUFrame), [data, beacon]],
    has_dest_address: [ax.hasDest("ID"), [beacon]],
    has_src_address: [ax.hasSrc("N0AAA"), [data, ack]],
    has_these_digipeaters: [ax.hasPath("N1DIG"), [beacon]],
    is_connection_frame_for: [ax.isLinkFrame("N0AAA", "N0BBB", "N0DIG"), [data, ack]],
    is_i_frame: [ax.isIFrame, [data]],
    is_s_frame: [ax.isSFrame, [ack]],
    is_u_frame: [ax.isUFrame, [beacon]],
    needs_repeat_from: [ax.needsRepeatFrom("N1DIG"), [beacon]],
    on_gateway: [ax.onGateway, []],
    repeats_completed: [ax.repeatsCompleted, [data, ack]],
  };
  const port = { name: "vhf", gateway: false };
  for (const [name, [matcher, frames]] of Object.entries(picks)) {
    assert.deepEqual([data, ack, beacon].filter((each) => matcher(each, port, "rx")), frames, name);
  }
});

stationTest("a notifier or matcher that throws is reported, and the others run", async (rig) => {
  const { station: { router }, events } = rig;
  const fail = (message: string) => () => assert.fail(message);
  let runs = 0;
  router.on(ax.isReceived, fail("thrown"));
  router.on(ax.isReceived, () => Promise.resolve().then(fail("rejected")));
  router.on(ax.all(ax.isReceived, fail("in a matcher")), () => runs += 100);
  router.on(ax.isReceived, () => runs++);
  assert.deepEqual(await rig.answerTo({ type: "TEST" }), ["N0CALL>N0PEER TEST"]);
  assert.equal(runs, 1);
  assert.deepEqual(messages(events, "error").sort(), [
    "a notifier failed: in a matcher",
    "a notifier failed: rejected",
    "a notifier failed: thrown",
  ]);
  assert(events.every(({ port, error }) => port === "vhf" && error instanceof Error));
});

stationTest("sending is queued, and never re-enters the sender", async (rig) => {
  const { station, wire } = rig;
  const steps: string[] = [];
  station.router.on(ax.all(), ({ text = "" }, _port, dir) => {
    if (text.length < 3) station.sendUI("ID", `${text}x`);
    steps.push(`${dir} ${text} after ${wire.sent.length} sent`);
  });
  await rig.answerTo({ info: "x" });
  assert.deepEqual(steps, ["rx x after 0 sent", "tx xx after 1 sent", "tx xxx after 2 sent"]);
});

stationTest("a notifier may end subscriptions and start them", async ({ station, answerTo }) => {
  const seen: string[] = [];
  const note = (name: string) => ({ text }: ax.Frame) => seen.push(`${name} ${text}`);
  const first = station.router.on(ax.all(), () => {
    first.close();
    second.close();
    station.router.on(ax.all(), note("third"));
  });
  const second = station.router.on(ax.all(), note("second"));
  await answerTo({ info: "a" });
  await answerTo({ info: "b" });
  assert.deepEqual(seen, ["third b"]);
});

stationTest("bytes that are no frame reach watchers alone", async ({ station, wire, clock }) => {
  const seen: unknown[] = [];
  station.router.on(ax.all(), () => seen.push("notified"));
  station.router.watch(({ frame, time }) => seen.push(frame instanceof ax.BadFrame, time));
  wire.put({ frame: Uint8Array.of(1, 2, 3), time: 1234 });
  await clock.advance("1s");
  assert.deepEqual(seen, [true, 1234]);
});
