import assert from "node:assert/strict";
import { Station } from "@ax25/ax";
import { INFO, startLinBpq } from "../support/linbpq.ts";
import { testInNetwork } from "../support/private_network.ts";
import { tempFolder } from "../support/temp.ts";

const PORT = [
  "PORT",
  "ID=Test",
  "MAXFRAME=7",
  "FRACK=2000",
  "RESPTIME=200",
  "RETRIES=10",
  "PACLEN=236",
];

const overIp = (...config: string[]) => () => ["DRIVER=BPQAXIP", "CONFIG", ...config];
const onLine = (...config: string[]) => (line: string) => [
  ...["TYPE=ASYNC", `COMPORT=${line}`, "SPEED=9600", ...config],
];
const kiss = (options: string) => onLine("PROTOCOL=KISS", "CHANNEL=B", `KISSOPTIONS=${options}`);
const LINE = "pty:LINE?bitrate=1000000&t1=1s";

/** What is tried, our port, and LinBPQ's. */
const CASES: [string, string, (line: string) => string[]][] = [
  [
    "AXUDP",
    "axudp://127.0.0.1:10093?local=10094&keepalive=1s",
    overIp("UDP 10093", "MAP N0AX 127.0.0.1 UDP 10094 KEEPALIVE 10"),
  ],
  ["AXIP", "axip://127.0.0.1?local=127.0.0.2", overIp("MAP N0AX 127.0.0.2")],
  [
    "its TCP framing",
    "tcp://127.0.0.1:10093?framing=linbpq",
    overIp("MAP N0AX 127.0.0.1 TCP-Slave 10093"),
  ],
  ["checksums", `${LINE}&channel=1&checksum`, kiss("CHECKSUM")],
  ["its polls and ACKMODE", `${LINE}&channel=1&slave&checksum`, kiss("POLLED,CHECKSUM,ACKMODE")],
  ["our polls", `${LINE}&channel=1&polled&checksum`, kiss("SLAVE,CHECKSUM")],
  ["NRS", `${LINE}&framing=nrs`, onLine("PROTOCOL=NETROM")],
];

for (const [name, url, config] of CASES) {
  testInNetwork({ env: ["LINBPQ"] }, `LinBPQ's node answers over ${name}`, async () => {
    using folder = tempFolder();
    const line = folder.file("line");
    await using station = await Station.open({ call: "N0AX" });
    const add = () => station.addPort("wire", url.replace("LINE", line));
    if (url.startsWith("pty:")) await add();
    await using _ = await startLinBpq({ lines: [...PORT, ...config(line), "ENDPORT"] });
    const signal = AbortSignal.timeout(30_000);
    while (station.ports.size === 0) {
      signal.throwIfAborted();
      await add().catch(() => new Promise((done) => setTimeout(done, 50)));
    }
    await using link = await station.connect("N0BPQ-1", { signal });
    await link.writeLine("INFO");
    for (const line of INFO) assert((await link.readLine({ signal }))?.includes(line));
    const { bad, dropped } = station.ports.get("wire")!.stats;
    assert.deepEqual([bad, dropped.checksum, dropped.stranger], [0, 0, 0]);
  });
}
