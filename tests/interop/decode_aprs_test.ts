import assert from "node:assert/strict";
import { type AprsPacket, decodeAprs } from "../../lib/aprs.ts";
import { printable } from "../../lib/base/printable.ts";
import { Frame } from "../../lib/ax25/frame/frame.ts";
import { read } from "../analysis/capture/support.ts";
import { ax, run } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { capture } from "./captures.ts";

/** About 30 cm. decode_aprs prints four decimals of a minute. */
const TOLERANCE = 3e-6;

/** What decode_aprs says of each packet, given as `DEST:info`. */
async function direWolf(packets: string[]) {
  const input = packets.map((packet, i) => `N${i}>${packet}\n`).join("");
  const { stdout } = await run("decode_aprs", [], { input });
  const plain = stdout.split("\x1b").map((part) => part.replace(/^\[[\d;]*[mJ]/, "")).join("");
  const answers = plain.split(/^N\d+>.*\n/m).slice(1);
  assert.equal(answers.length, packets.length);
  return answers;
}

function positionIn(answer: string) {
  const found = /([NS]) (\d+) ([\d.]+), ([EW]) (\d+) ([\d.]+)/.exec(answer);
  const degrees = (at: number) =>
    (/[SW]/.test(found![at]) ? -1 : 1) * (+found![at + 1] + +found![at + 2] / 60);
  return found && [degrees(1), degrees(4)];
}

/** Why ax is right to differ, if it is. */
function explain(ours: AprsPacket | undefined, [latitude, longitude]: number[]) {
  if (ours?.warning === "the timestamp is not valid" && ours.latitude === undefined) {
    return "with no timestamp, decode_aprs reads the middle of a plain position as compressed";
  }
  const box = 10 ** (ours?.ambiguity ?? NaN) / 6000;
  const withheld = Math.abs(ours!.latitude! - latitude) < TOLERANCE &&
    Math.abs(ours!.longitude! - longitude) < box;
  return withheld ? "decode_aprs does not apply the latitude's ambiguity to the longitude" : null;
}

/** How many positions decode_aprs finds in the files, and on how many of them ax differs. */
async function compare(files: string[]) {
  const packets = await Promise.all(files.map((file) => read(capture(file))));
  const frames = packets.flat().map(({ frame }) => frame).filter((f) => f instanceof Frame)
    .filter(({ type, pid, dest }) => type === "UI" && pid === 0xf0 && dest.legal);
  const answers = await direWolf(frames.map(({ dest, info }) => `${dest}:${printable(info)}`));
  let [positions, differences] = [0, 0];
  for (const [i, frame] of frames.entries()) {
    const theirs = positionIn(answers[i]);
    if (!theirs) continue;
    positions++;
    const packet = decodeAprs(frame);
    const ours = packet?.inner?.aprs ?? packet;
    const errors = [ours?.latitude, ours?.longitude].map((own = NaN, k) => own - theirs[k]);
    if (errors.every((error) => Math.abs(error) < TOLERANCE)) continue;
    differences++;
    assert(explain(ours, theirs), `${frame} is at ${theirs} for decode_aprs`);
  }
  return { positions, differences };
}

testWith(
  { programs: ["decode_aprs"], env: ["AX_CAPTURES"] },
  "positions in real traffic agree with decode_aprs, but for a few known reasons",
  async () => {
    const files = [...Deno.readDirSync(Deno.env.get("AX_CAPTURES")!)].map(({ name }) => name);
    const { positions, differences } = await compare(files);
    assert(positions > 1300 && differences / positions <= 0.005, `${differences} of ${positions}`);
  },
);

testWith(
  { programs: ["decode_aprs"] },
  "made-up positions agree with decode_aprs, but for two",
  async () => {
    assert.deepEqual(await compare(["made-up-aprs.txt"]), { positions: 17, differences: 2 });
  },
);

testWith({ programs: ["decode_aprs"] }, "decode_aprs reads each kind of beacon", async () => {
  const beacons = {
    "--position 51.5,-0.125 --symbol car --altitude 400ft --comment Mobile":
      /^Position, normal car.*\nN 51 30.0000, W 000 07.5000, alt 400 ft\nMobile\n/,
    "--position -33.85,151.2 --compressed --symbol 1# --altitude 10ft --comment Hill":
      /^Position, .*overlay 1.*\nS 33 51.000\d, E 151 1(2.000|1.999)\d, alt 10 ft\nHill\n/,
    "--position IO91wm --ambiguity 2 --messaging":
      /^Position, House.*\nN 51 31.0000, W 000 07.0000/,
    "--position 51.5,-0.125 --object NET": /^Object, "NET".*\nN 51 30.0000, W 000 07.5000/,
    "--position 51.5,-0.125 --object NET --killed --compressed": /^Killed Object, "NET".*\nN 51 30/,
    "--status Listening": /^Status Report.*\nListening\n/,
    "--message Hello --addressee N0USR-7 --message-id 42": /^APRS Message.*42.*"N0USR-7".*\nHello/,
  };
  const sent = await Promise.all(
    Object.keys(beacons).map((flags) => ax(["beacon", "sim:", "--dry-run", ...flags.split(" ")])),
  );
  const answers = await direWolf(sent.map(({ stdout }) => stdout.replace(/^N0CALL>|\n$/g, "")));
  Object.values(beacons).forEach((pattern, i) => assert.match(answers[i], pattern));
});
