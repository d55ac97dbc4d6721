import assert from "node:assert/strict";
import { airtime } from "../../../lib/ax25/link/air_queue.ts";
import { Dialogue, type DialogueOptions, type Heard, times } from "./dialogue.ts";

const FULL = "x".repeat(256);

Deno.test("sequence numbers wrap in both moduli", () => {
  for (const modulo of [8, 128] as const) {
    const link = Dialogue.called(modulo);
    for (let count = 0; count < 2 * modulo + 3; count++) {
      const [now, next] = [count % modulo, (count + 1) % modulo];
      link.hear(`I${now},${now} a`).write("b").expect(`I${now},${next}`);
    }
    assert.equal(link.text.length, 2 * modulo + 3);
  }
});

Deno.test("an acknowledgement waits for the end of the peer's burst", () => {
  const link = Dialogue.called(128);
  for (let ns = 0; ns < 10; ns++) link.hearAtOnce(`I${ns},0 ${FULL}`).expectSilence(1870);
  assert.ok(link.timeUntil("RR10") < 500);
});

Deno.test("a pinned T2 is the wait before an acknowledgement", () => {
  assert.equal(
    Math.round(Dialogue.called(8, { t2: "700ms" }).hear("I0,0 a").timeUntil("RR1")),
    700,
  );
});

Deno.test("one gap draws one REJ", () => {
  const link = Dialogue.called(8).hear("I1,0 b").expect("REJ0").hear("I2,0 c").expect("RR0");
  assert.equal(link.hear("I0,0 a", "I1,0 b", "I2,0 P c").expect("RR3 F").text, "abc");
});

Deno.test("a busy link drops frames, and asks for them when it is ready", () => {
  const link = Dialogue.called(8);
  link.link.setBusy(true);
  link.expect("RNR0").hear("I0,0 P a").expect("RNR0 F").link.setBusy(false);
  assert.equal(link.expect("REJ0").hear("I0,0 a").text, "a");
});

Deno.test("resends without progress count against N2, whatever causes them", () => {
  for (const request of ["REJ0", "RR0 F", "SREJ0 F"]) {
    const link = Dialogue.called(8, { retries: 3 }).write(100).expect("I0,0 P");
    let rounds = 0;
    while (link.hear(request).next()[0] !== "DM") assert.ok(++rounds < 10, request);
    assert.deepEqual([rounds, link.news], [3, ["connected", "ended lost"]]);
  }
});

Deno.test("one transmission lasts no longer than the burst setting", () => {
  const link = Dialogue.selective({ burst: "10s" }).write(20_000);
  for (let sent = 0, round = 0; round < 5; round++) {
    const count = link.next().length;
    assert.ok(count * airtime(273, 1200) <= 10_000 && count >= (round === 0 ? 2 : 5), `${count}`);
    link.hear(`RR${sent += count} F`);
  }
});

/** The link's shape after its peer has rejected every second frame for a while. */
function shapeAfterLosses(options: DialogueOptions) {
  const link = Dialogue.called(8, options).write(20_000);
  for (let nr = 1; nr < 20; nr++) link.next(), link.hear(`REJ${nr % 8} F`);
  return link.link.stats;
}

Deno.test("packet length and window shrink under loss, unless they are pinned", () => {
  const [free, pinned] = [shapeAfterLosses({}), shapeAfterLosses({ paclen: 256, window: 4 })];
  assert.ok(free.paclen < 256 && free.window < 4, JSON.stringify(free));
  assert.deepEqual([pinned.paclen, pinned.window], [256, 4]);
});

Deno.test("T1 follows the measured round trip", () => {
  const t1After = (delay: number) => {
    const link = Dialogue.called(128);
    for (let ns = 0; ns < 30; ns++) {
      link.write(100).expect(`I${ns},0 P`).now += delay;
      link.hear(`RR${ns + 1} F`);
    }
    return link.write(100).expect("I30,0 P").timeUntil("RR0 P");
  };
  const [quick, slow] = [t1After(0), t1After(9000)];
  assert.ok(quick < 4000 && slow > 15_000, `${quick} and ${slow}`);
});

Deno.test("T3 polls a quiet link, and gives up on one that has gone", () => {
  const link = Dialogue.called(8, { t3: "1m", retries: 2 }).expect("RR0 P").hear("RR0 F");
  assert.equal(Math.round(link.timeUntil("RR0 P")), 60_000);
  assert.deepEqual(link.rest(), [...times(2, "RR0 P"), "DM"]);
  Dialogue.called(8, { t3: "0" }).expectSilence(86_400_000);
});

Deno.test("the idle limit counts data, not polls", () => {
  const link = Dialogue.called(8, { idle: "8m" }).hear("I0,0 P a").expect("RR1 F");
  const start = link.now;
  link.expect("RR1 P").hear("RR0 F").expect("DISC P");
  assert.equal(Math.round(link.now - start), 480_000);
  assert.deepEqual(link.hear("UA F").news, ["connected", "ended idle"]);
});

Deno.test("TEST is echoed and changes nothing, and too long an info field is left out", () => {
  const link = Dialogue.called(8).hear("TEST P ping").expect("TEST F");
  link.hear(`TEST P ${FULL}x`).expect("TEST F").hear("TEST F pong").expectSilence();
  assert.deepEqual(link.frames.slice(1).map(({ text }) => text), ["ping", ""]);
});

function segment(ns: number, ...bytes: number[]): Heard {
  return [`I${ns},0`, { pid: 0x08, info: Uint8Array.from(bytes) }];
}

Deno.test("segments are joined, under the PID that the first one carries", () => {
  const { events } = Dialogue.called(128).hear(segment(0, 0x82, 0xcf, 1), segment(1, 1, 2))
    .hear(segment(2, 0, 3));
  assert.deepEqual(events.slice(1), [
    { type: "data", payload: { pid: 0xcf, info: Uint8Array.of(1, 2, 3) } },
  ]);
});

Deno.test("a wrong count, a new first segment or another PID drops the part, and says so", () => {
  const breaks: [Heard, string][] = [
    [segment(1, 0, 98), ""],
    [segment(1, 0x80, 0xf0, 98), "b"],
    ["I1,0 b", "b"],
  ];
  for (const [frame, text] of breaks) {
    const link = Dialogue.called(128).hear(segment(0, 0x82, 0xf0, 97), frame);
    assert.deepEqual([link.text, link.news], [text, ["connected", "segments-dropped"]]);
  }
});

Deno.test("a run of segments is dropped when it passes 64 KiB", () => {
  const newsOf = (count: number) => {
    const link = Dialogue.called(128);
    for (let i = 0; i < count; i++) {
      link.hear(segment(i, (i ? 0 : 0x80) | count - 1 - i, ...new Uint8Array(2048)));
    }
    return link.events.map(({ type }) => type);
  };
  assert.deepEqual(newsOf(32), ["connected", "data"]);
  assert.deepEqual(newsOf(33), ["connected", "segments-dropped"]);
});

Deno.test("polls that were lost make a quick answer doubted once, and not once for each", () => {
  const link = Dialogue.selective({ paclen: 16 }).write(32).expect("I0,0", "I1,0 P");
  for (let lost = 0; lost < 4; lost++) link.expect("RR0 P");
  link.hear("SREJ0 F").expect("I0,0", "I0,0", "RR0 P");
  link.hearAtOnce("SREJ0 F").expect("RR0 P");
  assert.equal(link.hearAtOnce("SREJ0 F").next()[0], "I0,0");
});

Deno.test("a packet that would be too long to join is not taken", () => {
  const { link } = Dialogue.selective({ paclen: 1024 }, { paclen: 1024 });
  const takes = (length: number) =>
    link.writePacket({ pid: 0xcc, info: new Uint8Array(length) }, 0);
  assert.deepEqual([takes(65_536), takes(65_537)], [true, false]);
});

Deno.test("an overlong frame is not kept out of order, and is taken in its turn", () => {
  const long = "b".repeat(2049);
  const link = Dialogue.selective().hear(`I1,0 ${long}`, "I0,0 a");
  assert.equal(link.text, "a");
  assert.equal(link.hear(`I1,0 ${long}`).text, `a${long}`);
});
