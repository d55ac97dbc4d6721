// Frames that are duplicated, or overtaken by later ones.
import assert from "node:assert/strict";
import { createFrame, decodeFrame, encodeFrame, type Frame } from "@ax25/ax";
import { Dialogue, type DialogueOptions, LOCAL, REMOTE, times } from "./dialogue.ts";

const INTERNET: DialogueOptions = { bitrate: 1e8, txdelay: "0", duplex: true, t1: "2s" };

/** The peer sends after this many milliseconds, in which the link must stay silent. */
function after(link: Dialogue, delay: number, ...frames: string[]) {
  return link.expectSilence(delay).hearAtOnce(...frames);
}

Deno.test("a late RR does not acknowledge frames that are still in the TNC", () => {
  const link = Dialogue.called(8).write(4096).expect("I0,0", "I1,0", "I2,0", "I3,0 P");
  link.hear("RR4").expect("I4,0", "I5,0", "I6,0", "I7,0 P");
  assert.equal(after(link, 1, "RR0 F").link.unacknowledged, 3072);
  assert.equal(link.hear("RR0 F").link.unacknowledged, 2048);
});

Deno.test("modulo 8 does not come round to a number within the reorder time", () => {
  const gap = (options: DialogueOptions) => {
    const link = Dialogue.called(8, { ...INTERNET, ...options }).write(4096);
    link.expect("I0,0", "I1,0", "I2,0", "I3,0 P");
    after(link, 1, "RR4 F").expect("I4,0", "I5,0", "I6,0 P");
    return Math.round(after(link, 1, "RR7 F").timeUntil("I7,0", "I0,0", "I1,0", "I2,0 P"));
  };
  assert.deepEqual([gap({}), gap({ reorder: "1s" })], [98, 998]);
});

Deno.test("modulo 128 runs at full speed until a frame is lost, and is then paced", () => {
  const durationWith = (losses: boolean) => {
    const link = Dialogue.selective(INTERNET, { window: 63 }).write(256 * 63 * 10);
    const start = link.now;
    link.next();
    if (losses) after(link, 1, "SREJ5 F").next();
    for (let round = 0; link.link.unacknowledged > 0; round++) {
      assert.ok(round < 100);
      after(link, 1, `RR${(link.frames.findLast(({ type }) => type === "I")!.ns! + 1) % 128} F`);
      if (link.link.unacknowledged > 0) link.next();
    }
    return link.now - start;
  };
  const [clean, lossy] = [durationWith(false), durationWith(true)];
  assert.ok(clean < 30 && lossy > 800, `${clean} and ${lossy}`);
});

/** A link that has had eight frames from a sender that is not paced, and a duplicate. */
function afterOneRound(text: (number: number) => string) {
  const link = Dialogue.called(8, INTERNET);
  for (let ns = 0; ns < 8; ns++) link.hearAtOnce(`I${ns},0 ${text(ns)}`);
  return link.hearAtOnce(`I7,0 P ${text(7)}`).expect("RR0 F");
}

Deno.test("a late copy with the expected number is recognised by its data", () => {
  const link = afterOneRound(String).hearAtOnce("I0,0 0", "I0,0 new");
  assert.equal(link.text, "01234567new");
});

Deno.test("data that really repeats is taken the second time, and a run of it at once", () => {
  const link = afterOneRound(String).hearAtOnce("I0,0 P 0").expect("REJ0 F");
  assert.equal(link.hearAtOnce("I0,0 0", "I1,0 1", "I2,0 2").text, "01234567012");
  assert.equal(afterOneRound(() => "x").hearAtOnce("I0,0 x").text, "x".repeat(9));
});

Deno.test("a SABME that arrives behind the SABM which replaced it changes nothing", () => {
  const link = after(Dialogue.called(8, INTERNET), 900, "SABME P").expectSilence();
  assert.deepEqual([link.link.modulo, link.news], [8, ["connected"]]);
});

Deno.test("a copy of the call that data has overtaken is no reset, but a later call is", () => {
  const link = after(Dialogue.called(8, INTERNET), 600, "I0,0 P a").expect("RR1 F");
  assert.deepEqual(after(link, 250, "SABM P").news, ["connected"]);
  assert.deepEqual(after(link, 1000, "SABM P").news, ["connected", "reset", "ended reset"]);
});

Deno.test("after a fallback on silence, no data goes until the peer has shown its modulus", () => {
  const link = Dialogue.calling(128).write("x").expect("SABME P").expect("SABME P");
  link.expect("SABM P").hear("UA F").expect("RR0 P");
  const extended = createFrame({ src: REMOTE, dest: LOCAL, type: "RR", nr: 0, modulo: 128 });
  link.link.receive(decodeFrame(encodeFrame(extended), 128) as Frame, link.now);
  assert.deepEqual(link.expect("SABM P").news, []);
  link.hear("UA F").expect("RR0 P").hear("RR0 F").expect("I0,0");
  assert.deepEqual(link.events, [{ type: "connected", modulo: 8 }]);
});

/** A call on a path so long that three SABMEs have gone before the first is refused. */
function refusedSlowly() {
  const link = Dialogue.calling(128, INTERNET).expect("SABME P").expect("SABME P");
  return after(link, 1000, "DM F").expect("SABM P");
}

Deno.test("every late DM to SABME is ignored, before and after the UA", () => {
  const link = after(after(refusedSlowly(), 2000, "DM F", "DM F"), 2500, "UA F", "DM F");
  assert.deepEqual(link.news, ["connected"]);
});

Deno.test("a station that refuses the SABM too is believed when it does so again", () => {
  const link = after(refusedSlowly(), 5000, "DM F").expect("SABM P");
  assert.deepEqual(after(link, 5000, "DM F").news, ["ended refused"]);
});

Deno.test("on an internet port, SABME is tried for longer before the fallback", () => {
  assert.deepEqual(Dialogue.calling(128, INTERNET).rest(), [
    ...times(6, "SABME P"),
    ...times(10, "SABM P"),
  ]);
});

Deno.test("finals from before a burst cause no resend within its round trip", () => {
  const link = Dialogue.called(8, { ...INTERNET, t1: "10s" }).write(2048);
  link.expect("I0,0", "I1,0", "I2,0", "I3,0 P");
  after(link, 3000, "RR4 F").expect("I4,0", "I5,0", "I6,0 P");
  after(after(link, 2700, "RR4 F", "RR4 F"), 300, "RR7 F").expect("I7,0 P");
  assert.equal(link.link.stats.resends, 0);
});

Deno.test("a call that two long frames have overtaken at a digipeater is no reset", () => {
  const link = Dialogue.called(8, { via: "N0DIG", bitrate: 300 }).hear("I0,0 P a").expect("RR1 F");
  assert.deepEqual(after(link, 16_000, "SABM P").news, ["connected"]);
});

Deno.test("with a window of 7, a number does not follow a needless resend into the TNC", () => {
  const link = Dialogue.called(8, { window: 7, paclen: 16 }).write(16 * 14);
  link.expect(...[0, 1, 2, 3, 4, 5].map((ns) => `I${ns},0`), "I6,0 P");
  link.hear("REJ0 F").next();
  const wait = after(link, 100, "RR7").timeUntil("I7,0 P");
  assert.ok(wait > 2 * link.air.airtime(272), `${wait}`);
});

Deno.test("two frames that repeat earlier data are each asked for only once more", () => {
  const link = Dialogue.selective(INTERNET);
  for (let ns = 0; ns < 128; ns++) link.hearAtOnce(`I${ns},0 ${ns}`);
  link.hearAtOnce("I127,0 127", "I0,0 0", "I1,0 new", "I2,0 2", "I3,0 P end").expect("SREJ0,2 F");
  assert.match(link.hearAtOnce("I0,0 0", "I2,0 2").text, /1270new2end$/);
});

Deno.test("a caller that restarts after a long idle time is not taken for a late copy", () => {
  const link = after(Dialogue.called(8, INTERNET), 15_000, "I0,0 P a").expect("RR1 F");
  assert.equal(after(link, 2100, "SABM P").news.at(-1), "ended reset");
});

Deno.test("a minute after a fallback on silence, ROSE's PID is no longer suspect", () => {
  const link = Dialogue.calling(128).expect("SABME P").expect("SABME P").expect("SABM P");
  link.hear("UA F").expect("RR0 P").hear("RR0 F").expectSilence();
  assert.equal(link.hear(["I0,0 P rose", { pid: 1 }]).expect("RR1 F").text, "rose");
});

Deno.test("a v2.0 peer that answers at once is never kept waiting for T1", () => {
  const link = Dialogue.called(8).write(50_000);
  for (let round = 0; link.link.unacknowledged > 0; round++) {
    assert.ok(round < 200 && link.next(1000).length > 0, `round ${round}`);
    const { ns } = link.frames.findLast(({ type }) => type === "I")!;
    link.now += 1;
    link.hearAtOnce(`RR${(ns! + 1) % 8} F`);
  }
});
