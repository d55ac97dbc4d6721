import assert from "node:assert/strict";
import type { Packet } from "../../lib/ax25/packet.ts";
import { wireBytes } from "../../lib/analysis/capture/wire.ts";
import { BadFrame, Frame } from "../../lib/ax25/frame/frame.ts";
import { KissCommand } from "../../lib/ax25/framing/kiss.ts";
import { read, show, summary, write } from "../analysis/capture/support.ts";
import { testWith } from "../support/needs.ts";
import { capture, needsOf, NETROM_SESSION } from "./captures.ts";
import { spelling, tsharkFields } from "./tshark.ts";

/** Sound frames, bad frames and KISS commands. */
const KISS_COUNTS = {
  "netrom-session.kiss": [58, 0, 20],
  "falconsat3-pass.KSS": [1161, 3, 0],
  "falconsat3-cut-off.raw": [566, 4, 0],
  "satellites.kiss": [17, 0, 0],
  "hf-network.kiss": [37, 0, 0],
  "made-up-netrom.kiss": [NETROM_SESSION.length, 0, 4],
  "made-up-pass.kiss": [14, 3, 0],
  "made-up-cut-off.kiss": [3, 2, 0],
  "made-up-satellites.kiss": [4, 0, 0],
  "made-up-network.kiss": [2, 0, 0],
};

const U_TYPES: Record<number, string> = {
  0x00: "UI",
  0x03: "DM",
  0x0b: "SABM",
  0x10: "DISC",
  0x18: "UA",
  0x1b: "SABME",
  0x21: "FRMR",
};

/** The type that the bits which tshark picked out stand for. */
function typeOf([i, s, command, response]: string[]) {
  if (i) return "I";
  if (s) return ["RR", "RNR", "REJ", "SREJ"][Number(s)];
  return U_TYPES[+(command || response)];
}

for (const [name, counts] of Object.entries(KISS_COUNTS)) {
  testWith(needsOf(name), `${name} has its known frames, which survive JSON`, async () => {
    const packets = await read(capture(name));
    const kinds = [Frame, BadFrame, KissCommand];
    const count = (kind: typeof kinds[number]) => packets.filter((p) => p.frame instanceof kind);
    assert.deepEqual(kinds.map((kind) => count(kind).length), counts);
    const data = (packets: Packet[]) =>
      packets.filter(({ frame }) => !(frame instanceof KissCommand)).map(wireBytes);
    assert.deepEqual(data(await read(await write("json", packets))), data(packets));
  });

  testWith(needsOf(name, ["tshark"]), `tshark agrees about ${name}`, async () => {
    const packets = (await read(capture(name)))
      .filter(({ frame }) => frame instanceof Frame && !frame.warning);
    const fields = "src dst via1 via2 pid ctl.ftype_i ctl.ftype_s ctl.u_cmd ctl.u_resp".split(" ");
    const rows = await tsharkFields(await write("pcap", packets), fields.map((f) => `ax25.${f}`));
    const theirs = rows.map((row) => [
      row.slice(0, 4).filter(Boolean).map(spelling),
      row[4] ? Number(row[4]) : undefined,
      typeOf(row.slice(5)),
    ]);
    const ours = packets.map(({ frame }) => frame as Frame).map(({ src, dest, via, pid, type }) => [
      [src, dest, ...via.slice(0, 2).map((hop) => hop.address)].map(String),
      pid,
      type,
    ]);
    assert.deepEqual(ours, theirs);
  });
}

for (const name of ["aprs-is", "aprs-mic-e", "aprs-objects", "aprs-telemetry", "made-up-aprs"]) {
  testWith(
    needsOf(`${name}.txt`),
    `${name}.txt has a frame on every line but the comments`,
    async () => {
      const file = capture(`${name}.txt`);
      const packets = await read(file);
      const lines = new TextDecoder().decode(file).split(/\r?\n/).filter((line) =>
        /^[^#]/.test(line)
      );
      const senders = packets.map(({ frame }) => frame instanceof Frame && `${frame.src}`);
      assert.deepEqual(senders, lines.map((line) => line.split(/(?:-0)?>/)[0]));
      assert.deepEqual(summary(await read(await show("tnc2", packets))), summary(packets));
    },
  );
}
