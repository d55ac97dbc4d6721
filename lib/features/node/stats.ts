import { Places } from "./places.ts";
import { age, table } from "./replies.ts";
import type { Visit } from "./visit.ts";

export function stats({ station, ports }: Visit): string {
  const { netrom, connections } = station;
  const { taken, total, started } = station.services.get(Places);
  const rows = [
    ["Uptime", age(station.clock.now() - started)],
    ["Users", `${taken} now, ${total} in all`],
    ["Links", connections.length],
  ];
  if (netrom) {
    const packets = Object.entries(netrom.stats).map(([what, count]) => `${count} ${what}`);
    rows.push(
      ["Nodes", netrom.nodes.length],
      ["Neighbours", netrom.neighbours.length],
      ["Circuits", netrom.circuits.length],
      ["Packets", packets.join(", ")],
    );
  }
  const traffic = ports.all.map(({ name, stats: { received, sent, bad, dropped } }) => [
    ports.of(name),
    received.frames,
    received.bytes,
    sent.frames,
    sent.bytes,
    bad,
    Object.values(dropped).reduce((sum, count) => sum + count, 0),
  ]);
  const heading = ["Port", "Heard", "Bytes", "Sent", "Bytes", "Bad", "Dropped"];
  return table(table("Stats", rows), traffic.length > 0 ? [heading, ...traffic] : []);
}
