// What fuzzing has found in the socket between the processes that share a device.
import assert from "node:assert/strict";
import { VirtualClock } from "@ax25/ax/sim";
import { concat } from "../../../lib/base/bytes.ts";
import { serial } from "../../../lib/ports/serial/descriptor.ts";
import { settingsFor } from "../../../lib/ports/table.ts";
import { Guest } from "../../../lib/ports/serial/guest.ts";
import { encode } from "../../../lib/ports/serial/messages.ts";
import { inheritLine } from "../../../lib/ports/serial/role.ts";
import { Dice } from "../../fuzz/dice.ts";
import { socketPair, writeAll } from "../../fuzz/socket_pair.ts";

/** What a guest passes on of a holder's messages. */
async function passedOn(...messages: Uint8Array[]) {
  const [[near, far], got] = [socketPair(new Dice(1)), [] as unknown[]];
  const guest = new Guest(near, {
    clock: new VirtualClock(),
    signal: new AbortController().signal,
    heard: ({ frame }) => got.push(frame),
    dropped: (cause, { channel, message } = {}) => got.push([cause, channel, message]),
    notice() {},
    ended() {},
  });
  await writeAll(far, concat([...messages, encode("welcome")]));
  await guest.open();
  await guest.close();
  return got;
}

Deno.test("a guest skips a drop that it cannot read or count, and goes on", async () => {
  const bad = ["", "{", "null", '{"cause":"toString"}', '{"cause":"checksum","message":{}}'];
  const sound = '{"cause":"overflow","channel":2,"message":"\\u001b"}';
  const messages = [...bad, sound].map((text) => encode("dropped", text));
  assert.deepEqual(await passedOn(...messages), [["overflow", 2, "<0x1b>"]]);
});

Deno.test("a guest skips a KISS command that has no type", async () => {
  assert.deepEqual(await passedOn(encode("command")), []);
});

Deno.test("a holder's settings that cannot be read get one line with the likely cause", () => {
  for (const description of ["", "\x1b[2J", "null", '{"framing":"il2p"}']) {
    assert.throws(() => inheritLine(settingsFor(serial, {}), description), {
      name: "AxError",
      message: /^the settings of another ax process on it cannot be read; .* same release of ax\?$/,
    });
  }
});
