import assert from "node:assert/strict";
import { createFrame, type Frame, type FrameOptions, isReceived } from "@ax25/ax";
import { startLinBpq } from "../../support/linbpq.ts";
import { reservePort } from "../../support/reserved_port.ts";
import { tempFolder } from "../../support/temp.ts";
import { until } from "../../support/until.ts";
import { PolledKiss } from "./polling.ts";
import { Protocol } from "./protocol.ts";
import { replayTest, type Rig } from "./rig.ts";
import type { End, ProtocolClass } from "./session.ts";

/** With these LinBPQ answers in one frame, and never repeats it. */
const PORT = ["PORT", "ID=Test", "MAXFRAME=1", "FRACK=20000", "RESPTIME=200", "PACLEN=236"];
/** What KISS and NRS have to escape. */
const SPECIAL = [0xc0, 0xdb, 0x02, 0x03, 0x10];

async function start(rig: Rig, port: string[]) {
  rig.use(await startLinBpq({ lines: [...PORT, ...port, "ENDPORT"] }));
}

function onSerialLine(...config: string[]) {
  return async (rig: Rig) => {
    const path = rig.use(tempFolder()).file("line");
    const end = await rig.pty(path);
    await start(rig, ["TYPE=ASYNC", `COMPORT=${path}`, "SPEED=9600", ...config]);
    return end;
  };
}

const kiss = (options: string) =>
  onSerialLine("PROTOCOL=KISS", "CHANNEL=B", `KISSOPTIONS=${options}`);

interface Case {
  name: string;
  recording: string;
  /** The settings of a TCP port. Without them it is AXUDP. */
  query?: string;
  protocol?: ProtocolClass;
  peer(rig: Rig): Promise<End>;
}

const CASES: Case[] = [
  {
    name: "AXUDP",
    recording: "axudp",
    async peer(rig) {
      await start(rig, ["DRIVER=BPQAXIP", "CONFIG", "UDP 10093", "MAP N0AX 127.0.0.1 UDP 10094"]);
      return await rig.udp(10_094, 10_093);
    },
  },
  {
    name: "its TCP framing",
    recording: "tcp_framing",
    query: "framing=linbpq",
    async peer(rig) {
      await start(rig, ["DRIVER=BPQAXIP", "CONFIG", "MAP N0AX 127.0.0.1 TCP-Slave 10093"]);
      let end: End | undefined;
      await until(async () => end = await rig.dial(10_093).catch(() => undefined));
      return end!;
    },
  },
  { name: "checksums", recording: "checksum", query: "channel=1&checksum", peer: kiss("CHECKSUM") },
  {
    name: "its polls and ACKMODE",
    recording: "slave",
    query: "channel=1&slave&checksum",
    protocol: PolledKiss,
    peer: kiss("POLLED,CHECKSUM,ACKMODE"),
  },
  {
    name: "our polls",
    recording: "polled",
    query: "channel=1&polled&checksum",
    protocol: PolledKiss,
    peer: kiss("SLAVE,CHECKSUM"),
  },
  { name: "NRS", recording: "nrs", query: "framing=nrs", peer: onSerialLine("PROTOCOL=NETROM") },
];

// The frames are made by hand, so that the bytes on the wire owe nothing to the link's timers.
for (const { name, recording, query, protocol = Protocol, peer } of CASES) {
  replayTest(`LinBPQ's node answers over ${name}`, { recording, realTime: true }, async (rig) => {
    const station = await rig.station({ call: "N0TEST" });
    const [far, near] = [reservePort(), reservePort()];
    const add = (url: string) => station.addPort("wire", url);
    const ax = query
      ? await rig.accept(far, () => add(`tcp://127.0.0.1:${far}?${query}`))
      : await add(`axudp://127.0.0.1:${far}?local=${near}`).then(() => rig.udp(far, near));
    await rig.wire("wire", protocol, ax, () => peer(rig));
    // It has to close before its socket does, or a poll that is under way fails.
    rig.use(station);
    const port = station.ports.get("wire")!;
    const heard: Frame[] = [];
    station.router.on(isReceived, (frame) => heard.push(frame));
    const exchange = async (fields: Partial<FrameOptions>, answer: string) => {
      heard.length = 0;
      await port.send(createFrame({ src: "N0AX", dest: "N0BPQ-1", ...fields }));
      await rig.until(() => heard.some(({ type }) => type === answer));
      return heard.find(({ type }) => type === answer)!;
    };
    await rig.play(async () => {
      await exchange({ type: "SABM", pf: true }, "UA");
      const info = Uint8Array.of(...new TextEncoder().encode("INFO "), ...SPECIAL, 0x0d);
      const { text } = await exchange({ type: "I", ns: 0, nr: 0, info }, "I");
      // It repeats the name that it did not find, without the top bits.
      assert(text.includes("@[\x02\x03\x10"), text);
      await exchange({ type: "DISC", pf: true }, "UA");
    });
    const { bad, dropped } = port.stats;
    assert.deepEqual([bad, dropped.checksum, dropped.stranger], [0, 0, 0]);
  });
}
