import assert from "node:assert/strict";
import { createFrame } from "../../lib/ax25/frame/create.ts";
import { HI, packet, read, summary, write } from "../analysis/capture/support.ts";
import { run } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { spelling, tsharkFields } from "./tshark.ts";

const TSHARK = { programs: ["tshark"] };
const call = createFrame({ src: "N0CALL-1", dest: "N0BBS", via: "N0DIG", type: "SABM", pf: true });
const PACKETS = [
  packet(HI, { time: 1_700_000_000_123, port: "vhf", dir: "rx" }),
  packet(call, { time: 1_700_000_001_000, port: "uhf", channel: 12, dir: "tx" }),
];

for (const format of ["pcap", "pcapng"] as const) {
  testWith(TSHARK, `tshark reads our ${format}`, async () => {
    const fields = ["ax25.src", "ax25.ctl", "ax25_kiss", "frame.time_epoch"];
    const extras = ["frame.interface_name", "frame.packet_flags_direction"];
    const rows = await tsharkFields(await write(format, PACKETS), [...fields, ...extras]);
    assert.deepEqual(rows.map(([src, ...rest]) => [spelling(src), ...rest.slice(0, 3)]), [
      ["N0CALL", "0x03", "KISS: Data frame, Port 0", "1700000000.123000000"],
      ["N0CALL-1", "0x3f", "KISS: Data frame, Port 12", "1700000001.000000000"],
    ]);
    if (format === "pcap") return;
    assert.deepEqual(rows.map((row) => [row[4], Number(row[5])]), [["vhf", 1], ["uhf", 2]]);
  });
}

testWith(TSHARK, "we read the pcap and pcapng that tshark writes", async () => {
  const input = await write("pcap", PACKETS);
  for (const format of ["nsecpcap", "pcapng"]) {
    const { bytes } = await run("tshark", ["-r", "-", "-F", format, "-w", "-"], { input });
    const packets = await read(bytes);
    assert.deepEqual(summary(packets), summary(PACKETS));
    assert.deepEqual(
      packets.map((p) => [p.time, p.channel]),
      PACKETS.map((p) => [p.time, p.channel]),
    );
  }
});
