import assert from "node:assert/strict";
import { createFrame } from "../../../lib/ax25/frame/create.ts";
import * as match from "../../../lib/ax25/frame/matchers.ts";

const LINK = { src: "N0AAA-1", dest: "N0BBB" };
const FRAMES = {
  beacon: createFrame({ src: "N0AAA", dest: "ID", via: "N0DIG*,WIDE2-1" }),
  call: createFrame({ ...LINK, type: "SABM", via: "N0DIG*" }),
  early: createFrame({ ...LINK, type: "I", ns: 0, nr: 0, via: "N0DIG", pid: 0xcf }),
  data: createFrame({ ...LINK, type: "I", ns: 0, nr: 0, via: "N0DIG*" }),
  ack: createFrame({ src: "N0BBB", dest: "N0AAA-1", type: "RR", nr: 1 }),
};
const EVERY = Object.keys(FRAMES).join(" ");

/** The names of the frames that a matcher picks when they are heard on a port named vhf. */
function picks(matcher: match.Matcher, gateway = false, dir: match.Direction = "rx") {
  const port = { name: "vhf", gateway };
  return Object.entries(FRAMES).filter(([, frame]) => matcher(frame, port, dir))
    .map(([name]) => name).join(" ");
}

Deno.test("address matchers are exact, SSID included", () => {
  assert.equal(picks(match.hasSrc("n0aaa")), "beacon");
  assert.equal(picks(match.hasDest("N0AAA-1")), "ack");
  assert.equal(picks(match.hasDest("N0AAA")), "");
});

Deno.test("a matcher refuses a bad address when it is made, not when a frame comes", () => {
  assert.throws(() => match.hasDest("N0CALL-99"), { name: "UsageError" });
});

Deno.test("type matchers sort frames into I, S and U", () => {
  assert.equal(picks(match.isIFrame), "early data");
  assert.equal(picks(match.isSFrame), "ack");
  assert.equal(picks(match.isUFrame), "beacon call");
  assert.equal(picks(match.hasType("UI", "RR")), "beacon ack");
  assert.equal(picks(match.hasPid(0xcf)), "early");
});

Deno.test("path matchers follow the digipeaters", () => {
  assert.equal(picks(match.hasPath("N0DIG")), "call early data");
  assert.equal(picks(match.hasPath([])), "ack");
  assert.equal(picks(match.repeatsCompleted), "call data ack");
  assert.equal(picks(match.needsRepeatFrom("N0DIG")), "early");
  assert.equal(picks(match.needsRepeatFrom("WIDE2-1")), "beacon");
});

Deno.test("a link's frames match only once they have passed its whole path", () => {
  assert.equal(picks(match.isLinkFrame("N0AAA-1", "N0BBB", "N0DIG")), "data");
  assert.equal(picks(match.isLinkFrame("N0BBB", "N0AAA-1")), "ack");
});

Deno.test("port matchers look at the name, the gateway flag and the direction", () => {
  assert.deepEqual([picks(match.onPort("vhf")), picks(match.onPort("hf"))], [EVERY, ""]);
  assert.deepEqual([picks(match.onGateway, true), picks(match.onGateway)], [EVERY, ""]);
  assert.deepEqual([picks(match.isReceived), picks(match.isReceived, false, "tx")], [EVERY, ""]);
  assert.deepEqual([picks(match.isSent, false, "tx"), picks(match.isSent)], [EVERY, ""]);
});

Deno.test("matchers compose, and an empty list matches every frame", () => {
  assert.equal(picks(match.all(match.isIFrame, match.not(match.hasPid(0xcf)))), "data");
  assert.equal(picks(match.any(match.isSFrame, match.hasDest("ID"))), "beacon ack");
  assert.deepEqual([picks(match.all()), picks(match.any())], [EVERY, EVERY]);
});
