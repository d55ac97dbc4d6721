import assert from "node:assert/strict";
import { systemClock } from "../../../lib/base/clock.ts";
import { createFrame } from "../../../lib/ax25/frame/create.ts";
import { frameEvents, FrameLog, MAX_FRAMES } from "../../../lib/servers/http/model/frame_log.ts";
import { MAX_POSITIONS, Positions } from "../../../lib/servers/http/model/positions.ts";
import { positionPlot } from "../../../lib/servers/http/views/position_plot.ts";

function packet(info: string, src = "N0CALL") {
  const frame = createFrame({ src, dest: "APRS", info });
  return { frame, port: "0", channel: 0, time: 0, dir: "rx" as const };
}

Deno.test("the log is capped both in frames and in bytes", () => {
  const log = new FrameLog();
  for (let i = 0; i < MAX_FRAMES + 5; i++) log.add(packet("short"));
  assert.deepEqual([log.first, log.get(5), log.get(6)?.id], [6, undefined, 6]);
  for (let i = 0; i < 500; i++) log.add(packet("x".repeat(4000)));
  const kept = log.latest(MAX_FRAMES, undefined);
  assert.equal(kept.at(-1)?.id, MAX_FRAMES + 505);
  const mib = kept.reduce((sum, { json }) => sum + json.length, 0) / 2 ** 20;
  assert(mib > 3.9 && mib <= 4, `${mib}`);
});

Deno.test("a reader that falls behind is told how many frames it missed", async () => {
  const [log, stop] = [new FrameLog(), new AbortController()];
  log.add(packet("first"));
  const events = frameEvents(log, { next: 1, filter: undefined }, systemClock, stop.signal);
  assert.match((await events.next()).value, /^event: frame\nid: 1\n/);
  for (let i = 0; i < MAX_FRAMES + 7; i++) log.add(packet("later"));
  const { value } = await events.next();
  assert.match(value, /^event: gap\ndata: {"missed":7}\n\nevent: frame\nid: 9\n/);
  assert(value.length < 70_000);
  stop.abort();
  assert((await events.next()).done);
});

Deno.test("positions and their tracks are capped", () => {
  const positions = new Positions();
  for (let i = 0; i < 1100; i++) positions.add(packet("!4903.50N/07201.75W>", `N${i}A`));
  for (let i = 10; i < 50; i++) positions.add(packet(`!49${i}.50N/07201.75W>`));
  assert.equal(positions.list().length, MAX_POSITIONS);
  assert.equal(positions.list()[0].track.length, 20);
});

Deno.test("the plot has true bearings and distances, across the date line too", () => {
  const positions = new Positions();
  positions.add(packet("!0000.01N/17954.00E-", "N0MID"));
  positions.add(packet("!0000.01N/17954.00W-", "N0EAST"));
  positions.add(packet("!0006.01N/17954.00E-", "N0UP"));
  const plot = positionPlot(positions.list(), {
    query: new URLSearchParams(),
    now: 0,
    own: "N0MID",
  });
  const spots = [...`${plot}`.matchAll(/<title>(\w+).*?cx="(.*?)" cy="(.*?)"/gs)];
  // The outer ring, at 170, is 40 km; a tenth of a degree is 11.12 km.
  assert.deepEqual(Object.fromEntries(spots.map(([, name, x, y]) => [name, [+x, +y]])), {
    N0MID: [0, 0],
    N0EAST: [94.5, 0],
    N0UP: [0, -47.3],
  });
});
