import assert from "node:assert/strict";
import type { Packet } from "@ax25/ax";
import { type ConversationEvent, Conversations } from "@ax25/ax/diagnosis";
import { concat, toBytes } from "../../../lib/base/bytes.ts";
import { Transcript } from "../../../lib/analysis/diagnosis/transcript.ts";
import { payload } from "../../support/payload.ts";
import { log, packetOf } from "./log.ts";
import { Scene, visit, withoutTimes } from "./scenes.ts";

function follow(packets: readonly Packet[], calls = ["N0CALL"]) {
  const events: ConversationEvent[] = [];
  const conversations = new Conversations(calls, (event) => events.push(event));
  for (const packet of packets) conversations.add(packet);
  conversations.end();
  return events;
}

function linesOf(packets: readonly Packet[]) {
  const transcript = new Transcript({});
  return follow(packets).map((event) => transcript.of(event)).join("").trimEnd().split("\n");
}

for (const ax25 of ["2.0", "2.2"] as const) {
  Deno.test(`a v${ax25} upload under loss is followed byte for byte at either end`, async () => {
    const upload = payload(6000);
    for (let seed = 1; seed <= 10; seed++) {
      const via = seed % 2 ? ["N0DIG"] : [];
      const scene = await Scene.play(
        { seed, loss: 0.08 },
        (scene) => visit(scene, { user: { ax25, retries: 30 }, via, upload, commands: 0 }),
      );
      for (
        const heard of [
          scene.heard("N0CALL"),
          scene.heard("N0BBS"),
          withoutTimes(scene.heard("N0BBS")),
        ]
      ) {
        const said = follow(heard).flatMap((event) =>
          event.event === "data" && event.src === "N0CALL" ? [event.info] : []
        );
        assert.deepEqual(concat(said), upload, `seed ${seed}`);
      }
    }
  });
}

Deno.test("a frame that is sent again takes its place, and one that is never heard is a gap", () => {
  const packets = log(
    "> SABM P",
    "< UA F",
    "< I 0 0 one\r",
    "< I 2 0 ee\r\n",
    "> REJ 1",
    "< I 1 0 thr",
    "< I 2 0 ee\r\n",
    "< I 5 0 six",
    "> I 0 6 \x1b[2Jbye\r",
    "< DISC P",
    "> UA F",
  );
  assert.deepEqual(linesOf(packets), [
    "--- #1 N0CALL > N0BBS: connected on port 0",
    "N0BBS     | one",
    "N0BBS     | three",
    "N0BBS     [gap: 2 frames not heard]",
    "N0BBS     | six",
    "N0CALL    | <0x1b>[2Jbye",
    "--- #1 N0CALL > N0BBS: closed by N0BBS",
  ]);
});

Deno.test("segments, and a character that is cut in two, are joined", () => {
  const text = toBytes("Grüße\r");
  const parts = [[0x81, 0xf0, ...text.slice(0, 3)], [0, ...text.slice(3)]];
  const packets = parts.map((info, ns) =>
    packetOf({
      src: "N0CALL",
      dest: "N0BBS",
      type: "I",
      ns,
      nr: 0,
      pid: 8,
      info: Uint8Array.from(info),
    })
  );
  assert.equal(linesOf(packets)[1], "N0CALL    | Grüße");
});

Deno.test("one call follows all its connections, and two only those between them", () => {
  const packets = ["N0BBS-1", "N0NODE"].map((dest) =>
    packetOf({ src: "N0CALL", dest, type: "I", ns: 0, nr: 0, info: "x" })
  );
  const peers = (
    ...calls: string[]
  ) => [...new Set(follow(packets, calls).map(({ dest }) => dest))];
  assert.deepEqual(peers("n0call"), ["N0BBS-1", "N0NODE"]);
  assert.deepEqual(peers("N0BBS", "N0CALL"), ["N0BBS-1"]);
  assert.deepEqual(peers("N0BBS-2"), []);
});
