// What a NODES broadcast costs for each entry, as the table grows: to take one that is all new,
// to take it again, to take better nodes into a full table, and to age the table and send it.
// --rounds=N sets how many times each is measured.
import { validate } from "../../lib/core/schema.ts";
import { Address } from "../../lib/frame/address.ts";
import { portSettingsSchema } from "../../lib/interfaces/settings.ts";
import { encodeBroadcast, ENTRIES_PER_FRAME } from "../../lib/netrom/broadcast.ts";
import { NetRomRouter } from "../../lib/netrom/router.ts";
import { netRomSchema } from "../../lib/netrom/settings.ts";

const SIZES = [100, 1000, 3000, 10_000];
const [OWN, SENDER] = ["N0CALL", "N0PEER"].map((call) => Address.parse(call));
const PORT = {
  name: "port",
  settings: validate(portSettingsSchema, { quality: 200, bitrate: 1e9 }),
};

function broadcast(size: number, prefix: string, least: number) {
  const nodes = Array.from({ length: size }, (_, i) => {
    const name = `${prefix}${i}`;
    return { call: Address.parse(name), alias: name, neighbour: SENDER, quality: least + i % 100 };
  });
  return Array.from({ length: Math.ceil(size / ENTRIES_PER_FRAME) }, (_, i) =>
    encodeBroadcast({
      type: "nodes",
      alias: "PEER",
      nodes: nodes.slice(i * ENTRIES_PER_FRAME, (i + 1) * ENTRIES_PER_FRAME),
    }));
}

/** Nanoseconds an entry, for each kind of work. */
function measure(size: number, poor: Uint8Array[], good: Uint8Array[]) {
  let frames = 0;
  const router = new NetRomRouter(validate(netRomSchema, { maxnodes: size + 1 }), {
    names: () => [{ call: OWN, alias: "OWN", quality: 255 }],
    broadcast: () => frames++,
    call: () => undefined,
    answers: () => false,
    deliver() {},
    stranded() {},
  });
  router.addPort(PORT, 0);
  const timed = (work: () => void) => {
    const start = performance.now();
    work();
    return (performance.now() - start) * 1e6 / size;
  };
  const hear = (infos: Uint8Array[]) =>
    timed(() => infos.forEach((info) => router.hear(PORT, SENDER, info, 0)));
  const costs = {
    new: hear(poor),
    again: hear(poor),
    replacing: hear(good),
    sending: timed(() => {
      for (let now = 1_900_000; now < 3_600_000; now = router.deadline) router.transmit(now);
    }),
  };
  const replaced = [...router.table.destinations.keys()].filter((call) => call[0] === "G").length;
  if (replaced !== size || frames < good.length) throw new Error("the work was not all done");
  return costs;
}

export function run({ rounds = "31" }: Record<string, string>) {
  const inputs = SIZES.map((size) =>
    [size, broadcast(size, "P", 30), broadcast(size, "G", 150)] as const
  );
  // Taking turns exposes every size to the same load on the machine.
  const samples = Array.from(
    { length: Number(rounds) },
    () => inputs.map((input) => measure(...input)),
  );
  const median = (index: number, key: keyof ReturnType<typeof measure>) =>
    Math.round(
      samples.map((round) => round[index][key]).sort((a, b) => a - b)[samples.length >> 1],
    );
  const keys = ["new", "again", "replacing", "sending"] as const;
  const row = (cell: (key: typeof keys[number]) => number) =>
    Object.fromEntries(keys.map((key) => [key, cell(key)]));
  console.table({
    ...Object.fromEntries(
      SIZES.map((size, i) => [`${size} nodes (ns an entry)`, row((key) => median(i, key))]),
    ),
    "10000 against 1000": row((key) => +(median(3, key) / median(1, key)).toFixed(2)),
  });
}
