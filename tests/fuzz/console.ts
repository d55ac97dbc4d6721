import assert from "node:assert/strict";
import { echo, node } from "@ax25/ax/apps";
import { toBytes } from "../../lib/base/bytes.ts";
import { fromByteString } from "../../lib/base/text_encoding.ts";
import type { Program } from "../servers/rig.ts";
import { withConsoles } from "../servers/console/simulated.ts";
import { assertOneLine } from "./checks.ts";
import { type Dice, NASTY } from "./dice.ts";

const TYPES = "view watch connect connect answer sendUI drop cancel cancel write write busy hangUp";
const ADDRESSES = ["N0APP", "N0APP-1"];
/** What the runtime says of a fault in our code, and never ax of a fault in its input. */
const FAULT = /Cannot |is not (a func|iterable)|undefined|out of range|Invalid |Unexpected |JSON/;

function message(dice: Dice) {
  const target = {
    dest: dice.pick(["N0BBS", "N0BBS", "N0NONE", "node", "echo", "N0AX"]),
    ...dice.oneIn(4) && { port: "radio", via: dice.pick(["", "N0DIG", "A*"]) },
    ...dice.oneIn(3) && { call: dice.pick(ADDRESSES) },
  };
  const data = dice.oneIn(20) ? new Uint8Array(40_000) : dice.bytes(300);
  const sound = {
    ...{ type: dice.pick(TYPES.split(" ")), id: dice.below(6), link: 1 + dice.below(4), target },
    ...{ call: dice.pick(ADDRESSES), data: data.toBase64(), session: dice.below(3) },
    busy: dice.oneIn(2),
  };
  const odd = () => dice.pick([undefined, null, -1, 1e99, 0.5, {}, [], true, dice.pick(NASTY)]);
  const text = JSON.stringify(sound, (_, value) => dice.oneIn(50) ? odd() : value);
  return dice.mutated(toBytes(`${text}\n`), dice.oneIn(40) ? 2 : 0);
}

/** Two consoles at once on one station, with a station on the air that answers and calls them. */
export function consoles(dice: Dice) {
  return withConsoles(async ({ simulation, station, bbs, join, log, watchers }) => {
    station.addApp(node);
    station.addApp(echo);
    bbs.addApp(echo);
    const all: Program[] = [join(), join()];
    const programs = [...all];
    for (let step = 0; step < 120; step++) {
      const which = dice.below(2);
      if (dice.oneIn(60)) programs[which].leave();
      if (programs[which].isDropped) all.push(programs[which] = join());
      if (dice.oneIn(20)) programs[which].stall(dice.oneIn(3));
      if (dice.oneIn(20)) {
        bbs.connect(dice.pick(ADDRESSES)).then((link) => link.writeLine("Hi")).catch(() => {});
      }
      programs[which].write(message(dice));
      if (dice.oneIn(2)) await simulation.sleep(dice.below(1500));
    }
    for (const program of programs) program.stall(false), program.leave();
    for (const program of programs) await program.dropped();
    await simulation.sleep(3_600_000);

    assert.deepEqual(station.connections.map(({ remote }) => `${remote}`), [], "links are left");
    assert.equal(watchers.size, 0, "a watch is left");
    for (const call of ADDRESSES) station.listen(() => {}, { call });
    const failures = all.flatMap(({ got }) =>
      new TextDecoder().decode(fromByteString(got)).split("\n").slice(0, -1)
    ).map((line) => JSON.parse(line)).filter(({ type }) => type === "failed");
    for (const text of [...log, ...failures.map(({ message }) => message)]) {
      assertOneLine(text, "a message");
      assert.doesNotMatch(text, FAULT);
    }
  });
}
