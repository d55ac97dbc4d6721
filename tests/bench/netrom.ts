// What a NODES broadcast costs for each entry, by the size of the table: to take one that is all
// new, to take it again, to take better nodes into a full table, and to age the table and send it.
// Every row has the same 10,000 entries, shared among as many tables as that takes, so that caches
// and the collector treat all alike. --rounds=N sets how many times each is measured.
import { cpuUsage } from "node:process";
import { validate } from "../../lib/base/schema.ts";
import { Address } from "../../lib/ax25/frame/address.ts";
import { portSettingsSchema } from "../../lib/ports/settings.ts";
import { encodeBroadcast, ENTRIES_PER_FRAME } from "../../lib/protocols/netrom/broadcast.ts";
import { NetRomRouter } from "../../lib/protocols/netrom/router.ts";
import { netRomSchema } from "../../lib/protocols/netrom/settings.ts";

const [SIZES, TOTAL] = [[100, 500, 2000, 10_000], 10_000];
const KINDS = ["new", "again", "replacing", "sending"];
const [OWN, SENDER] = ["N0CALL", "N0PEER"].map((call) => Address.parse(call));
const PORT = {
  name: "port",
  settings: validate(portSettingsSchema, { quality: 200, bitrate: 1e9 }),
};

function chunks<T>(items: T[], size: number) {
  const count = Math.ceil(items.length / size);
  return Array.from({ length: count }, (_, i) => items.slice(i * size, (i + 1) * size));
}

/** The frames of a broadcast for each table. */
function broadcasts(size: number, prefix: string, least: number) {
  const entries = Array.from({ length: TOTAL }, (_, i) => {
    const name = `${prefix}${i}`;
    return { call: Address.parse(name), alias: name, neighbour: SENDER, quality: least + i % 100 };
  });
  return chunks(entries, size).map((table) =>
    chunks(table, ENTRIES_PER_FRAME)
      .map((nodes) => encodeBroadcast({ type: "nodes", alias: "PEER", nodes }))
  );
}

/** Nanoseconds of processor time an entry, for each kind of work. */
function measure(size: number, poor: Uint8Array[][], good: Uint8Array[][]) {
  let frames = 0;
  const routers = poor.map(() =>
    new NetRomRouter(validate(netRomSchema, { maxnodes: size + 1 }), {
      names: () => [{ call: OWN, alias: "OWN", quality: 255 }],
      broadcast: () => frames++,
      call: () => undefined,
      answers: () => false,
      deliver() {},
      unreachable() {},
    })
  );
  for (const router of routers) router.addPort(PORT, 0);
  const timed = (work: (router: NetRomRouter, index: number) => void) => {
    const start = cpuUsage();
    routers.forEach(work);
    const { user, system } = cpuUsage(start);
    return (user + system) * 1000 / TOTAL;
  };
  const costs = [poor, poor, good].map((infos) =>
    timed((router, i) => infos[i].forEach((info) => router.hear(PORT, SENDER, info, 0)))
  );
  costs.push(timed((router) => {
    for (let now = 1_900_000; now < 3_600_000; now = router.deadline) router.transmit(now);
  }));
  const kept = routers.flatMap(({ table }) => [...table.destinations.keys()]);
  if (kept.filter((call) => call[0] === "G").length !== TOTAL || frames < good.flat().length) {
    throw new Error("the work was not all done");
  }
  return costs;
}

export function run({ rounds = "31" }: Record<string, string>) {
  const inputs = SIZES.map((size) =>
    [size, broadcasts(size, "P", 30), broadcasts(size, "G", 150)] as const
  );
  // Taking turns exposes every size to the same load on the machine.
  const samples = Array.from(
    { length: Number(rounds) },
    () => inputs.map((input) => measure(...input)),
  );
  const median = (size: number, kind: number) =>
    samples.map((round) => round[size][kind]).sort((a, b) => a - b)[samples.length >> 1];
  const row = (cell: (kind: number) => number) =>
    Object.fromEntries(KINDS.map((name, kind) => [name, cell(kind)]));
  console.table({
    ...Object.fromEntries(
      SIZES.map((size, i) => [
        `${size} nodes (ns an entry)`,
        row((kind) => Math.round(median(i, kind))),
      ]),
    ),
    "10000 against 100": row((kind) => +(median(3, kind) / median(0, kind)).toFixed(2)),
  });
}
