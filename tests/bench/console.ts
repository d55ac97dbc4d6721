// What an attached console costs a station for each frame, whether it reads or is stuck.
import { readdirSync } from "node:fs";
import { setImmediate } from "node:timers";
import { createFrame, encodeFrame, Station } from "@ax25/ax";
import { listenForConsoles, socketFolder } from "../../lib/servers/console/listener.ts";
import { EventFeed } from "../../lib/servers/console/event_feed.ts";
import { encodeMessage } from "../../lib/servers/console/protocol.ts";
import { tempFolder } from "../support/temp.ts";

const [FRAMES, BURST, ROUNDS] = [100_000, 200, 5];
const FRAME = encodeFrame(createFrame({ src: "N0BBS", dest: "ID", info: "x".repeat(80) }));
const KINDS = ["none", "reading", "stuck"] as const;

async function microsecondsPerFrame(kind: typeof KINDS[number]) {
  using folder = tempFolder();
  const [go, done] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
  let shown = 0;
  async function* receive() {
    await go.promise;
    for (let i = 0; i < FRAMES; i++) {
      yield FRAME;
      if (i % BURST !== 0) continue;
      // The reader is in this process, so its time counts too. It is waited for, to miss nothing.
      do await new Promise((resolve) => setImmediate(resolve)); while (
        kind === "reading" && i - shown > 5 * BURST
      );
    }
    done.resolve();
  }
  await using station = await Station.open({ ports: { air: { receive } } });
  await using _door = listenForConsoles(station, new EventFeed(), [folder.path], console.error);
  const path = `${socketFolder(folder.path)}/${readdirSync(socketFolder(folder.path))[0]}`;
  using socket = await Deno.connect({ transport: "unix", path });
  const buffer = new Uint8Array(65_536);
  await socket.read(buffer);
  if (kind !== "none") {
    await socket.write(encodeMessage({ type: "watch", id: 1 }));
    await socket.read(buffer);
  }
  (async () => {
    for (let count; kind === "reading" && (count = await socket.read(buffer).catch(() => null));) {
      for (let at = -1; (at = buffer.subarray(0, count).indexOf(0x0a, at + 1)) >= 0;) shown++;
    }
  })();
  const start = performance.now();
  go.resolve();
  await done.promise;
  if (kind === "reading" && shown < 0.9 * FRAMES) throw new Error(`only ${shown} frames were read`);
  return 1000 * (performance.now() - start) / FRAMES;
}

export async function run() {
  const best = KINDS.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [i, kind] of KINDS.entries()) {
      best[i] = Math.min(best[i], await microsecondsPerFrame(kind));
    }
  }
  for (const [i, kind] of KINDS.entries()) {
    console.log(
      `console ${kind}: ${best[i].toFixed(2)} µs a frame, ${(best[i] / best[0]).toFixed(2)}x`,
    );
  }
}
