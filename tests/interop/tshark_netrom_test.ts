import assert from "node:assert/strict";
import { OPCODES } from "../../lib/protocols/netrom/packet.ts";
import { ax, jsonLines } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { capture, needsOf, NETROM_SESSION } from "./captures.ts";
import { spelling, tsharkFields } from "./tshark.ts";

/** Our record under the names of tshark's fields. It reads no entry of a broadcast. */
// deno-lint-ignore no-explicit-any -- it is JSON
function asTshark(ours: any) {
  const isPacket = ours.ttl !== undefined;
  const flag = (name: string) => isPacket ? Number(ours[name] ?? false) : undefined;
  return {
    "name": isPacket ? undefined : ours.alias,
    "src": ours.src,
    "dst": ours.dest,
    "user": ours.user,
    "node": ours.node,
    "ttl": ours.ttl,
    "op": OPCODES[ours.type as keyof typeof OPCODES],
    "my.cct.index": ours.mine?.index,
    "my.cct.id": ours.mine?.id,
    "your.cct.index": ours.yours?.index,
    "your.cct.id": ours.yours?.id,
    "n_s": ours.ns,
    "n_r": ours.nr,
    "pwindow": ours.type === "connect" ? ours.window : undefined,
    "awindow": ours.type === "connect-ack" ? ours.window : undefined,
    "flag.choke": flag("choke"),
    "flag.nak": flag("nak"),
    "flag.more": flag("more"),
  };
}

function read(name: string, field: string) {
  if (field === "") return undefined;
  if (name === "name") return field.trim();
  if (["src", "dst", "user", "node"].includes(name)) return spelling(field);
  return { True: 1, False: 0 }[field] ?? Number(field);
}

const PACKET_COUNTS = {
  "netrom-session.kiss": 24,
  "made-up-netrom.kiss": NETROM_SESSION.filter((line) => line.includes("pid=cf")).length,
};

for (const [file, count] of Object.entries(PACKET_COUNTS)) {
  testWith(
    needsOf(file, ["tshark"]),
    `NET/ROM in ${file} decodes as tshark decodes it`,
    async () => {
      const decode = (format: string) =>
        ax(["decode", "--filter", "pid=0xcf", "-f", format], { input: capture(file) });
      const ours = jsonLines((await decode("json")).stdout).map(({ netrom }) => netrom);
      const names = Object.keys(asTshark({}));
      const fields = [...names.map((name) => `netrom.${name}`), "data.data"];
      const rows = await tsharkFields((await decode("pcap")).bytes, fields);
      assert.equal(rows.length, count);
      assert.deepEqual(
        ours.map(asTshark),
        rows.map((row) => Object.fromEntries(names.map((name, i) => [name, read(name, row[i])]))),
      );
      const isInfo = (_: unknown, i: number) => ours[i].type === "info";
      assert.deepEqual(
        ours.filter(isInfo).map(({ data }) => data),
        rows.filter(isInfo).map((row) => row.at(-1)),
      );
    },
  );
}
