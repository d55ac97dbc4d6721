// The socket between the processes that share a device, with a broken process at either end.
import assert from "node:assert/strict";
import { VirtualClock } from "@ax25/ax/sim";
import { toBytes } from "../../lib/base/bytes.ts";
import { Inbox } from "../../lib/base/inbox.ts";
import { sleep } from "../../lib/base/wait.ts";
import { BadFrame } from "../../lib/ax25/frame/frame.ts";
import { encodeKiss, KissCommand } from "../../lib/ax25/framing/kiss.ts";
import { LineInterface } from "../../lib/ports/framed/line_interface.ts";
import type { ByteStream } from "../../lib/base/streams.ts";
import { serial } from "../../lib/ports/serial/descriptor.ts";
import { settingsFor } from "../../lib/ports/table.ts";
import { Guest } from "../../lib/ports/serial/guest.ts";
import { Holder } from "../../lib/ports/serial/holder.ts";
import { encode, type Kind } from "../../lib/ports/serial/messages.ts";
import {
  describeLine,
  describeParameters,
  inheritLine,
  type RoleContext,
} from "../../lib/ports/serial/role.ts";
import { PortCounters } from "../../lib/station/port_stats.ts";
import { assertOneLine, unlessRefused } from "./checks.ts";
import { type Dice, NASTY } from "./dice.ts";
import { socketPair, writeAll } from "./socket_pair.ts";
import { heardBytes } from "./traffic.ts";

const LINES = [{}, { ackmode: true }, { polled: true, checksum: "bpq" }, { framing: "nrs" }];
const CAUSES = Object.keys(new PortCounters().dropped);
const FROM_HOLDER = "welcome,heard,sent,command,damaged,notice,done,done,left,dropped".split(",");
const FROM_GUEST = ["send", "send", "configure", "drain"];
const PARAMETERS = settingsFor(serial, { txdelay: "300ms", persist: 63, hardware: "x" });

/** JSON in which some values are of the wrong kind. */
function spoilt(dice: Dice, json: string) {
  const odd = () => dice.pick([undefined, null, -1, 1e99, 0.5, {}, [], true, dice.pick(NASTY)]);
  return JSON.stringify(JSON.parse(json), (_, value) => dice.oneIn(12) ? odd() : value) ?? "";
}

function message(dice: Dice, kind: string) {
  const sound: Record<string, string | undefined> = {
    welcome: describeLine(settingsFor(serial, dice.pick(LINES))),
    configure: describeParameters(PARAMETERS),
    dropped: JSON.stringify({ cause: dice.pick(CAUSES), channel: 0, message: dice.pick(NASTY) }),
    left: `${dice.below(4)}`,
  };
  const json = sound[kind];
  const payload = json !== undefined && !dice.oneIn(5)
    ? spoilt(dice, json)
    : dice.either<string | Uint8Array>(() => "", () => dice.pick(NASTY), () => heardBytes(dice));
  const bytes = encode(kind as Kind, payload, dice.oneIn(4) ? dice.below(16) : 0);
  return dice.oneIn(20)
    ? encodeKiss(dice.byte(), dice.bytes(9))
    : dice.mutated(bytes, +dice.oneIn(9));
}

/** A context that keeps what a station could not have coped with. */
function watchful(clock: VirtualClock) {
  const faults: unknown[] = [];
  const checking = <T extends unknown[]>(check: (...args: T) => void) => (...args: T) => {
    try {
      check(...args);
    } catch (error) {
      faults.push(error);
    }
  };
  const context: RoleContext = {
    clock,
    signal: new AbortController().signal,
    notice: checking((text) => assertOneLine(text, "a notice")),
    dropped: checking((cause, { channel = 0, message = "" } = {}) => {
      assert(CAUSES.includes(cause) && Number.isInteger(channel), "a drop cannot be counted");
      assertOneLine(message, "a drop");
    }),
    heard: checking(({ frame }) => {
      if (frame instanceof KissCommand) assert(frame.type >= 0, "a command has no type");
      if (frame instanceof BadFrame) assertOneLine(frame.error, "a frame's damage");
    }),
    ended() {},
  };
  return { context, faults };
}

async function withBrokenHolder(dice: Dice, context: RoleContext) {
  const [near, far] = socketPair(dice);
  const guest = new Guest(near, context);
  const opening = unlessRefused(async () => inheritLine(PARAMETERS, await guest.open()));
  const waits: Promise<unknown>[] = [opening];
  opening.catch(() => {});
  for (let step = 0; step < 40; step++) {
    const kind = step === 0 && !dice.oneIn(5) ? "welcome" : dice.pick(FROM_HOLDER);
    await writeAll(far, message(dice, kind));
    if (dice.oneIn(3)) waits.push(unlessRefused(() => guest.send(heardBytes(dice), 0, () => {})));
    if (dice.oneIn(9)) waits.push(unlessRefused(() => guest.configure(PARAMETERS)));
    waits.at(-1)?.catch(() => {});
    if (dice.oneIn(80)) far.close();
    await sleep(context.clock, dice.below(3000));
  }
  await Promise.all([...waits, unlessRefused(() => guest.close())]);
}

/** Whatever one guest says, the frame of another still reaches the TNC. */
async function withBrokenGuest(dice: Dice, context: RoleContext) {
  const settings = settingsFor(serial, dice.pick(LINES));
  const [arrivals, written] = [new Inbox<ByteStream>(100), [] as string[]];
  const [next, unplugged] = [arrivals[Symbol.asyncIterator](), Promise.withResolvers<never>()];
  const transport = {
    read: () => unplugged.promise,
    write: (bytes: Uint8Array) => Promise.resolve(void written.push(bytes.toHex())),
    close: () => Promise.resolve(unplugged.reject(new Error("closed"))),
  };
  const listener = {
    accept: async () => (await next.next()).value,
    close: () => arrivals.fail(new Error("closed")),
  };
  const iface = new LineInterface(() => Promise.resolve(transport), settings);
  const publish = () => ({ listener, withdraw() {} });
  const holder = new Holder({ transport, iface, settings, publish }, context);
  await holder.open();
  const arrive = () => {
    const [near, far] = socketPair(dice);
    arrivals.push(far);
    return near;
  };
  const guest = new Guest(arrive(), context);
  await guest.open();
  for (let step = 0, broken = arrive(); step < 40; step++) {
    await writeAll(broken, message(dice, dice.pick(dice.oneIn(6) ? FROM_HOLDER : FROM_GUEST)));
    if (dice.oneIn(20)) broken.close(), broken = arrive();
    await sleep(context.clock, dice.below(100));
  }
  const frame = toBytes("a frame of the sound guest");
  await guest.send(frame, 0);
  assert(written.some((hex) => hex.includes(frame.toHex())), "the frame was lost");
  await Promise.all([guest.close(), holder.close()]);
}

export async function sharing(dice: Dice) {
  const clock = new VirtualClock();
  const { context, faults } = watchful(clock);
  await clock.run((dice.seed % 2 ? withBrokenHolder : withBrokenGuest)(dice, context));
  if (faults.length > 0) throw faults[0];
  assert.equal(clock.pending, 0, "timers are left");
}
