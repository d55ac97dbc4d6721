// How long a one-shot TCP beacon takes beside an empty Deno script, as whole processes.
// --runs=N sets how often each is run.
import { AX } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";

const TARGET = 2.5;
const WARM_UP = 3;

async function milliseconds(args: string[]) {
  const start = performance.now();
  const { success, stderr } = await new Deno.Command(Deno.execPath(), { args }).output();
  if (!success) throw new Error(`${args.join(" ")} failed:\n${new TextDecoder().decode(stderr)}`);
  return performance.now() - start;
}

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function run({ runs = "40" }: Record<string, string>) {
  using folder = tempFolder();
  using modem = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const url = `tcp://127.0.0.1:${modem.addr.port}`;
  const emptyScript = ["run", "-A", "--no-config", folder.file("empty.ts", "")];
  const hear = async () => {
    const chunks = await Array.fromAsync((await modem.accept()).readable);
    if (chunks.length === 0) throw new Error("the beacon sent nothing");
  };

  const empty: number[] = [], beacon: number[] = [];
  // Taking turns exposes both to the same load on the machine.
  for (let run = -WARM_UP; run < Number(runs); run++) {
    const floor = await milliseconds(emptyScript);
    const sending = milliseconds([...AX, "beacon", url, "Hi", "--call", "N0CALL"]);
    const [took] = await Promise.all([sending, hear()]);
    if (run < 0) continue;
    empty.push(floor);
    beacon.push(took);
  }

  const row = (pick: (values: number[]) => number) => ({
    "empty script (ms)": +pick(empty).toFixed(1),
    "beacon (ms)": +pick(beacon).toFixed(1),
    "ratio": +(pick(beacon) / pick(empty)).toFixed(2),
    "target": TARGET,
  });
  console.table({ median: row(median), fastest: row((values) => Math.min(...values)) });
}
