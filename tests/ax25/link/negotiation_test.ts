import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { decodeXid, encodeXid } from "../../../lib/ax25/frame/xid.ts";
import { Dialogue, times } from "./dialogue.ts";

const hex = (text: string) => new Uint8Array(Buffer.from(text.replaceAll(" ", ""), "hex"));
const DIRE_WOLF = hex(
  "82 80 00 17 02 02 21 00 03 03 86 A8 22 06 02 08 00 08 01 20 09 02 0B B8 0A 01 0A",
);
const LINBPQ = hex("82 80 00 10 02 02 00 21 03 03 22 A4 86 06 02 08 00 08 01 07");
const lastXid = (link: Dialogue) => decodeXid(link.frames.at(-1)!.info)!;
const offering = () => Dialogue.calling(128).hear("UA F").expect("XID P");

Deno.test("XID follows the UA to SABME, in Dire Wolf's byte order, and data does not wait", () => {
  const link = Dialogue.calling(128).write("x").hear("UA F").expect("XID P", "I0,0");
  const { reversed, srej, modulo } = decodeXid(link.frames[1].info)!;
  assert.deepEqual([!!reversed, srej, modulo], [false, true, 128]);
});

Deno.test("an XID command is answered in the byte order in which it came", () => {
  const direWolf = lastXid(
    Dialogue.called(128).hear(["XID P", { info: DIRE_WOLF }]).expect("XID F"),
  );
  assert.deepEqual([!!direWolf.reversed, direWolf.multiSrej, direWolf.window], [false, true, 32]);
  const linBpq = lastXid(Dialogue.called(8).hear(["XID P", { info: LINBPQ }]).expect("XID F"));
  assert.deepEqual([linBpq.reversed, linBpq.modulo, linBpq.window], [true, 8, 4]);
});

Deno.test("the peer's window and packet length limit what is sent", () => {
  const link = offering().hear(["XID F", { info: encodeXid({ window: 2, paclen: 64 }) }]);
  link.write(1000).expect("I0,0", "I1,0 P");
  assert.equal(link.frames.at(-1)?.info.length, 64);
});

Deno.test("the greater T1 and N2 hold, within bounds", () => {
  const link = offering().hear(["XID F", { info: encodeXid({ t1: 60_000, retries: 255 }) }]);
  const wait = link.write("x").expect("I0,0").timeUntil("RR0 P");
  assert.ok(wait >= 30_000 && wait < 40_000, `${wait}`);
  assert.deepEqual(link.rest(), [...times(29, "RR0 P"), "DM"]);
});

Deno.test("a peer that takes SABME and ignores XID keeps working, with REJ", () => {
  const link = offering().expect("XID P").expect("XID P").expectSilence();
  link.hear("I1,0 P b").expect("REJ0 F").hear("I0,0 a", "I1,0 P b").expect("RR2 F");
  assert.equal(link.text, "ab");
});

Deno.test("a peer that takes SABME and refuses XID keeps working", () => {
  for (const refusal of ["DM F", "FRMR F"]) {
    const link = offering().hear(refusal).expect("RR0 P").hear("RR0 F").write("x").expect("I0,0");
    assert.deepEqual(link.news, ["connected", "xid-refused"]);
  }
});

Deno.test("a peer that stays in its FRMR state after XID is called again without one", () => {
  const frmr: [string, object] = ["FRMR F", { info: Uint8Array.of(0xbf, 0, 0, 0, 1) }];
  const link = offering().write("x").hear(frmr).expect("I0,0", "RR0 P").hear(frmr);
  link.expect("SABME P").hear("UA F").expect("I0,0");
  assert.deepEqual(link.news, ["connected", "xid-refused"]);
});

Deno.test("without multi-SREJ each gap gets its own frame, the one with F last", () => {
  Dialogue.selective({}, { multiSrej: false }).hear("I1,0 b", "I3,0 P d").expect(
    "SREJ2",
    "SREJ0 F",
  );
});

Deno.test("multi-SREJ names every gap, again at each poll", () => {
  const link = Dialogue.selective().hear("I0,0 a", "I3,0 d", "I5,0 P f").expect("SREJ1,2,4 F");
  link.hear("I2,0 P c").expect("SREJ1,4 F").hear("I1,0 b", "I4,0 P e").expect("RR6 F");
  assert.equal(link.text, "abcdef");
});

Deno.test("in modulo 8 an unasked SREJ has F, without which LinBPQ ignores it", () => {
  Dialogue.called(8, {}, decodeXid(LINBPQ)).hear("I1,0 b").expect("SREJ0 F");
});

Deno.test("SREJ is honoured even when it was not agreed, and without F acknowledges nothing", () => {
  const link = Dialogue.called(128).write(768).expect("I0,0", "I1,0", "I2,0 P");
  link.hear("SREJ1").expect("I1,0", "RR0 P");
  assert.equal(link.link.unacknowledged, 768);
});

Deno.test("crossed calls settle on the lesser version", () => {
  const link = Dialogue.calling(128).hear("SABM P").expect("UA F", "SABM P").hear("UA F");
  assert.deepEqual(link.events, [{ type: "connected", modulo: 8 }]);
});

Deno.test("a peer that drops the link at XID is called again with SABM, and gets all the data", () => {
  const link = Dialogue.calling(128).write(100).hear("UA F").expect("XID P", "I0,0 P");
  link.hear("DM F").expect("RR0 P").hear("DM F").expect("SABM P");
  link.hear("DM F", "UA F").expect("I0,0 P");
  assert.deepEqual([link.link.modulo, link.news], [8, ["connected", "xid-refused"]]);
});

function greetedAndDropped() {
  const link = offering().hear("I0,0 Welcome", "DM F").expect("RR1 P");
  return link.hear("DM F").expect("SABM P").hear("UA F");
}

Deno.test("the greeting of such a peer is delivered once", () => {
  assert.equal(greetedAndDropped().hear("I0,0 Wel", "I1,0 come back").text, "Welcome back");
});

Deno.test("if its second greeting differs, the link ends with a reset", () => {
  const { text, news } = greetedAndDropped().hear("I0,0 Goodbye");
  assert.deepEqual([text, news.slice(2)], ["Welcome", ["reset", "ended reset"]]);
});

Deno.test("a DM long after an XID that was ignored ends the link, since data may have arrived", () => {
  const link = offering().write(100).expect("I0,0 P").expect("RR0 P").hear("DM F").expect("RR0 P");
  assert.equal(link.hear("DM F").news.at(-1), "ended lost");
});
