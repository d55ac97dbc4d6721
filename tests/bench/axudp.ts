// One link between two processes over AXUDP on loopback, with default settings, beside the same
// datagrams and window on bare sockets. --megabytes=N and --runs=N set the size.
import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { fileURLToPath } from "node:url";
import { Station } from "@ax25/ax";
import { ROOT, Running } from "../support/command.ts";
import { payload } from "../support/payload.ts";
import { reservePort } from "../support/reserved_port.ts";

const TARGET = 20;
const [PACLEN, DATAGRAM, WINDOW] = [256, 275, 63];

const sumOf = (bytes: Uint8Array, sum = 0) => bytes.reduce((s, b) => (31 * s + b) | 0, sum);

/** The far end: it answers a file with its checksum, and each window of datagrams with one. */
async function sink(url: string, length: number, barePort: number) {
  const station = await Station.open({ call: "N0BBB", ports: { inet: url } });
  station.listen(async (link) => {
    let sum = 0;
    for (let count = 0, part; count < length && (part = await link.read()); count += part.length) {
      sum = sumOf(part, sum);
    }
    await link.writeLine(`${sum}`);
  });
  const bare = createSocket("udp4");
  let count = 0;
  bare.on("message", (_, from) => ++count % WINDOW || bare.send("k", from.port, from.address));
  bare.bind(barePort, "127.0.0.1", () => console.log("ready"));
}

async function timeBare(port: number, length: number) {
  const [socket, datagram] = [createSocket("udp4"), payload(DATAGRAM)];
  await new Promise<void>((resolve) => socket.bind(0, "127.0.0.1", resolve));
  const start = performance.now();
  for (let sent = 0; sent < length; sent += WINDOW * PACLEN) {
    for (let i = 0; i < WINDOW; i++) socket.send(datagram, port, "127.0.0.1");
    await new Promise((resolve) => socket.once("message", resolve));
  }
  socket.close();
  return performance.now() - start;
}

export async function run({ megabytes = "16", runs = "5" }: Record<string, string>) {
  const file = payload(Number(megabytes) * 1e6);
  const [near, far, bare] = [reservePort(), reservePort(), reservePort()];
  await using other = new Running(Deno.execPath(), [
    ...["run", "-A", "--config", `${ROOT}deno.json`, fileURLToPath(import.meta.url)],
    ...[`axudp://127.0.0.1:${near}?local=${far}`, `${file.length}`, `${bare}`],
  ]);
  await other.shows(/ready/);
  const inet = `axudp://127.0.0.1:${far}?local=${near}`;
  await using station = await Station.open({ call: "N0AAA", ports: { inet } });
  const rate = (time: number) => +(file.length * 8 / time / 1000).toFixed(1);
  const [sum, rows] = [`${sumOf(file)}`, [] as object[]];
  for (let count = 0; count < Number(runs); count++) {
    const start = performance.now();
    await using link = await station.connect("N0BBB");
    await link.write(file);
    assert.equal(await link.readLine(), sum);
    const [time, floor] = [performance.now() - start, await timeBare(bare, file.length)];
    rows.push({
      "link (Mbit/s)": rate(time),
      target: TARGET,
      "bare UDP (Mbit/s)": rate(floor),
      ratio: +(floor / time).toFixed(2),
    });
  }
  console.table(rows);
}

if (import.meta.main) await sink(Deno.args[0], Number(Deno.args[1]), Number(Deno.args[2]));
