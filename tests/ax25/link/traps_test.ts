// What real peers and channels do that the specification does not prepare for.
import assert from "node:assert/strict";
import { validate } from "../../../lib/base/schema.ts";
import { decodeXid } from "../../../lib/ax25/frame/xid.ts";
import { portSettingsSchema } from "../../../lib/ports/settings.ts";
import { answerWithoutLink } from "../../../lib/ax25/link/no_link.ts";
import { Dialogue } from "./dialogue.ts";

Deno.test("a SABM repeated for a lost UA keeps the greeting, cut as it was", () => {
  const link = Dialogue.called(8).write("Hello").expect("I0,0").write(" again").expect("I1,0");
  link.hear("SABM P").expect("UA F", "RR0 P").hear("RR0 F").expect("I0,0", "I1,0 P");
  assert.deepEqual(link.frames.slice(-2).map(({ text }) => text), ["Hello", " again"]);
  assert.deepEqual(link.news, ["connected"]);
});

Deno.test("a SABM after data is a reset, which is reported", () => {
  const used = (survivesReset: boolean) =>
    Dialogue.called(8, { survivesReset }).hear("I0,0 P a").expect("RR1 F").hear("SABM P");
  assert.deepEqual(used(false).news, ["connected", "reset", "ended reset"]);
  const survivor = used(true).expect("UA F").hear("I0,0 P b").expect("RR1 F");
  assert.deepEqual([survivor.news, survivor.text], [["connected", "reset"], "ab"]);
});

Deno.test("a second UA is ignored", () => {
  const link = Dialogue.calling(8).hear("UA F").hear("I0,0 P a").expect("RR1 F").hear("UA F");
  assert.deepEqual(link.expectSilence().news, ["connected"]);
});

Deno.test("a call that is repeated while our UA still waits gets no second UA", () => {
  const link = Dialogue.called(8);
  link.link.receive(link.frame("SABM P"), link.now);
  assert.deepEqual(link.link.transmit(link.now), []);
  link.hear("SABM P").expect("UA F");
});

Deno.test("a poll that crosses our DISC is not told that the link is lost", () => {
  const link = Dialogue.called(8);
  link.link.hangUp(link.now);
  link.expect("DISC P").hear("I0,0 P a").expect("DISC P");
});

Deno.test("with SREJ the window stays within half the modulus", () => {
  const linBpq = { rej: true, srej: true, multiSrej: true, modulo: 8, window: 7 } as const;
  assert.equal(Dialogue.called(8, {}, linBpq).link.stats.window, 4);
  const wide = Dialogue.selective({}, { window: 127 });
  assert.equal(decodeXid(wide.frames.at(-1)!.info)?.window, 63);
  assert.equal(wide.link.stats.window, 63);
});

Deno.test("a window pinned above half the modulus uses REJ, and stores nothing out of order", () => {
  const linBpq = { rej: true, srej: true, modulo: 8, window: 7 } as const;
  const link = Dialogue.called(8, { window: 7 }, linBpq);
  assert.equal(link.link.stats.window, 7);
  link.hear("I1,0 P b").expect("REJ0 F").hear("I0,0 P a").expect("RR1 F");
});

Deno.test("T1 starts only when the frames have left the TNC", () => {
  const wait = (options: object) =>
    Dialogue.called(8, options).write(1024).expect("I0,0", "I1,0", "I2,0", "I3,0 P")
      .timeUntil("RR0 P");
  const [slow, fast] = [wait({}), wait({ bitrate: 9600 })];
  assert.ok(slow > 7400 + 3000 && fast < 5000, `${slow} and ${fast}`);
  assert.equal(Math.round(wait({ txdelay: "1300ms" }) - slow), 1000);
  assert.ok(wait({ via: "N0DIG" }) > 2 * slow);
});

Deno.test("T1 stands still while others hold the channel", () => {
  const link = Dialogue.called(8).write("x").expect("I0,0");
  for (let frame = 0; frame < 10; frame++) link.expectSilence(1800).air.heard(272, link.now);
  link.expect("RR0 P");
});

Deno.test("of several finals to queued polls, only one causes a resend", () => {
  const link = Dialogue.called(8, { window: 2, paclen: 256 }).write(512).expect("I0,0", "I1,0 P");
  link.expect("RR0 P").expect("RR0 P").hear("RR0 F").expect("I0,0", "I1,0", "RR0 P");
  link.expectSilence(1000).hearAtOnce("RR0 F", "RR0 F").hear("RR2 F").expectSilence();
  assert.equal(link.link.stats.resends, 2);
});

Deno.test("a duplicated final does not repeat the next burst", () => {
  const link = Dialogue.called(8).write(2048).expect("I0,0", "I1,0", "I2,0", "I3,0 P");
  link.hear("RR4 F").expect("I4,0", "I5,0", "I6,0", "I7,0 P");
  link.expectSilence(1000).hearAtOnce("RR4 F").hear("RR0 F").expectSilence();
  assert.equal(link.link.stats.resends, 0);
});

Deno.test("a busy peer is polled for as long as it answers, since its RR may be lost", () => {
  const link = Dialogue.called(8).hear("RNR0").write("x");
  for (let poll = 0; poll < 30; poll++) link.expect("RR0 P").hear("RNR0 F");
  link.expect("RR0 P").hear("RR0 F").expect("I0,0");
});

Deno.test("an overtaken N(R) causes no reset, and an impossible one is reported", () => {
  const link = Dialogue.called(8, { paclen: 16 }).write(32).expect("I0,0", "I1,0 P");
  assert.deepEqual(link.hear("RR2 F", "RR1").expectSilence().news, ["connected"]);
  assert.deepEqual(link.hear("RR4").expect("DM").news, ["connected", "reset", "ended reset"]);
});

Deno.test("without a link, DISC and polls get DM, and DM gets nothing", () => {
  const settings = validate(portSettingsSchema, {});
  const answers = ["DISC P", "DISC", "RR0 P", "I0,0 P a", "I0,0 a", "RR0 F", "UI P", "DM F", "DM"]
    .map((heard) => answerWithoutLink(new Dialogue().frame(heard), settings))
    .map((answer) => answer ? `${answer.type}${answer.pf ? " F" : ""}` : "-");
  assert.deepEqual(answers, ["DM F", "DM", "DM F", "DM F", "-", "-", "-", "-", "-"]);
});

Deno.test("hanging up first acknowledges what has arrived", () => {
  const link = Dialogue.called(8).hear("I0,0 bye");
  link.link.hangUp(link.now);
  link.expect("RR1", "DISC P");
});

Deno.test("a late DM to a repeated SABME does not refuse the SABM", () => {
  const link = Dialogue.calling(128).expect("SABME P").hear("DM F").expect("SABM P");
  assert.deepEqual(link.hear("DM F", "UA F").news, ["connected"]);
});

Deno.test("a peer that is heard to use the link is not called again in v2.0", () => {
  const link = Dialogue.calling(128).hear("I0,0 Hello");
  assert.deepEqual([...new Set(link.rest())], ["SABME P"]);
});

Deno.test("modulo-128 frames are not counted after a late UA to SABME was taken for SABM's", () => {
  const link = Dialogue.calling(128).expect("SABME P").expect("SABME P").expect("SABM P");
  link.hear("UA F", ["I0,0 \xf0Hello", { pid: 0 }]).expect("RR0 P");
  link.hear("I0,0 P Hello").expect("RR1 F");
  assert.equal(link.text, "Hello");
});

Deno.test("a peer from before v2.0 is never polled: its frames are simply sent again", () => {
  const link = Dialogue.calling(8).hear(["UA F", { cr: "legacy" }]);
  link.write(300).expect("I0,0", "I1,0").expect("I0,0", "I1,0").hear(["RR2", { cr: "legacy" }]);
  assert.equal(link.link.unacknowledged, 0);
});

Deno.test("when our polls go unanswered, the N(R) of the peer's own poll causes the resend", () => {
  const link = Dialogue.called(8).write("x").expect("I0,0").expect("RR0 P").expect("RR0 P");
  link.hear("RR0 P").expect("RR0 F", "I0,0 P");
});

Deno.test("an acknowledgement waits for a long frame that may follow a short one", () => {
  const link = Dialogue.called(8, { bitrate: 300 }).hear(`I0,0 ${"x".repeat(40)}`);
  link.expectSilence(7500).hearAtOnce(`I1,0 P ${"x".repeat(256)}`).expect("RR2 F");
});
