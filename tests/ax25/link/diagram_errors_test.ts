// One test for each place where the state diagrams of AX.25 v2.2 are known to be wrong.
import assert from "node:assert/strict";
import { Dialogue, times } from "./dialogue.ts";

Deno.test("retries of a v2.2 call stay SABME until the fallback", () => {
  const sent = Dialogue.calling(128).rest();
  assert.deepEqual(sent, [...times(2, "SABME P"), ...times(10, "SABM P")]);
  assert.deepEqual(Dialogue.calling(128, { ax25: "2.2" }).rest(), times(9, "SABME P"));
});

Deno.test("FRMR to SABME changes the version before calling again", () => {
  const link = Dialogue.calling(128).hear("FRMR F").expect("SABM P").hear("UA F");
  assert.deepEqual(link.events, [{ type: "connected", modulo: 8 }]);
  link.expectSilence();
});

Deno.test("DM to SABME leads to SABM, and only DM to that is a refusal", () => {
  const link = Dialogue.calling(128).hear("DM F").expect("SABM P");
  assert.deepEqual(link.news, []);
  assert.deepEqual(link.hear("DM F").news, ["ended refused"]);
});

Deno.test("every accepted SABM or SABME sets the modulus", () => {
  const { link } = Dialogue.called(128);
  assert.equal(link.modulo, 128);
  assert.equal(Dialogue.called(128).hear("SABM P").expect("UA F").link.modulo, 8);
  assert.equal(Dialogue.called(8).hear("SABME P").expect("UA F").link.modulo, 128);
});

Deno.test("error recovery starts the link again in its current modulus", () => {
  Dialogue.called(128, { survivesReset: true }).hear("RR9").expect("SABME P");
  Dialogue.called(8, { survivesReset: true }).hear("RR3").expect("SABM P");
});

Deno.test("a duplicate draws no REJ or SREJ, but its N(R) counts and its poll is answered", () => {
  for (const link of [Dialogue.called(8), Dialogue.selective()]) {
    link.hear("I0,0 P a").expect("RR1 F").write("b").expect("I0,1");
    link.hear("I0,1 P a").expect("RR1 F");
    assert.equal(link.text, "a");
    assert.equal(link.link.unacknowledged, 0);
  }
});

Deno.test("a second gap asks for the missing frames, not for the one just received", () => {
  Dialogue.selective().hear("I1,0 b").expect("RR0", "SREJ0")
    .hear("I4,0 e").expect("RR0", "SREJ2,3");
});

Deno.test("SREJ after a timeout resends only what it names", () => {
  Dialogue.selective().write(1024).expect("I0,0", "I1,0", "I2,0", "I3,0 P").expect("RR0 P")
    .hear("SREJ1 F").expect("I1,0", "RR0 P");
});

Deno.test("V(R) moves forward over stored frames, also while our own poll is unanswered", () => {
  const link = Dialogue.selective().write("x").expect("I0,0").expect("RR0 P");
  link.hear("I1,0 b", "I2,0 c", "I0,0 P a").expect("RR3 F");
  assert.equal(link.text, "abc");
});

Deno.test("progress resets the count of retries", () => {
  const link = Dialogue.called(8, { retries: 3, paclen: 16, window: 1 }).write(5 * 16);
  for (let number = 0; number < 5; number++) {
    link.expect(`I${number},0 P`).expect("RR0 P").expect("RR0 P").hear(`RR${number + 1} F`);
  }
  assert.deepEqual(link.news, ["connected"]);
});

Deno.test("recovery also ends when everything is acknowledged without F, and T3 then runs", () => {
  const link = Dialogue.called(8).write("x").expect("I0,0").expect("RR0 P").hear("RR1");
  assert.equal(Math.round(link.timeUntil("RR0 P")), 300_000);
});

Deno.test("timeouts do not feed the round trip", () => {
  const link = Dialogue.called(8);
  const before = link.link.stats.roundTrip;
  for (let number = 0; number < 7; number++) {
    link.write("x").expect(`I${number},0`).expect("RR0 P").expect("RR0 P").hear(
      `RR${number + 1} F`,
    );
  }
  assert.equal(link.link.stats.roundTrip, before);
});

Deno.test("back-off is bounded, so that a dead link fails within minutes", () => {
  const link = Dialogue.called(8).write("x").expect("I0,0");
  for (let poll = 0; poll < 10; poll++) link.expect("RR0 P");
  link.expect("DM");
  assert.ok(link.now < 120_000, `${link.now}`);
  assert.deepEqual(link.news, ["connected", "ended lost"]);
});

Deno.test("T1 runs after a resend", () => {
  const link = Dialogue.called(8).write("x").expect("I0,0").hear("REJ0").expect("I0,0 P");
  assert.ok(link.timeUntil("RR0 P") < 10_000);
});

Deno.test("a later I frame restarts T1", () => {
  const link = Dialogue.called(8).write("x").expect("I0,0").expectSilence(2500);
  assert.ok(link.write("y").expect("I1,0").timeUntil("RR0 P") > 3000);
});

Deno.test("a REJ that acknowledges everything resends nothing", () => {
  Dialogue.called(8).write("x").expect("I0,0").hear("REJ1").expectSilence();
});

Deno.test("resent frames keep their N(S) and their bytes", () => {
  const link = Dialogue.called(8).write("one").expect("I0,0").write("two").expect("I1,0");
  link.write("three").hear("REJ1").expect("I1,0", "I2,0 P");
  assert.deepEqual(link.frames.slice(-2).map(({ text }) => text), ["two", "three"]);
});

Deno.test("the answer to a poll is a response", () => {
  Dialogue.called(8).hear("RR0 P").expect("RR0 F").hear("RNR0 P").expect("RR0 F");
});

Deno.test("becoming busy sends RNR with V(R) at once", () => {
  const link = Dialogue.called(8).hear("I0,0 a");
  link.link.setBusy(true);
  assert.equal(link.timeUntil("RNR1"), 0);
});

Deno.test("a call is N2 SABMs, not one more", () => {
  const link = Dialogue.calling(8, { retries: 4 });
  assert.deepEqual(link.rest(), times(3, "SABM P"));
  assert.deepEqual(link.news, ["ended no-answer"]);
});

Deno.test("T3 runs as soon as the link is up", () => {
  assert.equal(Math.round(Dialogue.calling(8).hear("UA F").timeUntil("RR0 P")), 300_000);
  assert.equal(Math.round(Dialogue.called(8).timeUntil("RR0 P")), 300_000);
});

Deno.test("a frame longer than our own packet length is accepted", () => {
  const long = "x".repeat(600);
  assert.equal(
    Dialogue.called(8, { paclen: 32 }).hear(`I0,0 P ${long}`).expect("RR1 F").text,
    long,
  );
});

Deno.test("hanging up while calling sends DISC and stops", () => {
  const link = Dialogue.calling(8);
  link.link.hangUp(link.now);
  assert.deepEqual(link.rest(), ["DISC P"]);
  assert.deepEqual(link.news, ["ended local"]);
});

function releasing() {
  const link = Dialogue.called(8);
  link.link.hangUp(link.now);
  return link.expect("DISC P");
}

Deno.test("crossed DISCs get a UA and end the link", () => {
  const link = releasing().hear("DISC P");
  assert.deepEqual(link.rest(), ["UA F"]);
  assert.deepEqual(link.news, ["connected", "ended local"]);
});

Deno.test("while releasing, SABME gets DM and S responses are ignored", () => {
  const link = releasing().hear("SABME P").expect("DM F").hear("RR0 F", "REJ0").expect("DISC P");
  assert.equal(link.link.state, "releasing");
});

Deno.test("used-up retries and a DM are both reported as the end of the link", () => {
  assert.deepEqual(Dialogue.called(8).hear("DM").news, ["connected", "ended lost"]);
  const silent = Dialogue.called(8);
  silent.rest();
  assert.deepEqual(silent.news, ["connected", "ended lost"]);
});

Deno.test("a UI frame with P is ignored", () => {
  assert.equal(Dialogue.called(8).hear("UI P hello").expectSilence().text, "");
});

Deno.test("data written while calling is kept for the link", () => {
  const link = Dialogue.calling(8).write("early").hear("UA F").expect("I0,0");
  assert.equal(link.frames.at(-1)?.text, "early");
});
