// The latency that ax serve adds between a TNC and its KISS clients, beside one client that is on
// the TNC directly. Each frame is timed at one client, in rotation, before the others are read:
// real clients do not wait for each other, as they would in this one process.
// --clients=N and --frames=N set the size.
import { HI, kissAddress, serveOnModem } from "../servers/serving.ts";
import { dial } from "../support/socket.ts";
import { modem } from "../support/tnc.ts";
import { until } from "../support/until.ts";

const TARGET = 2;
const [WARM_UP, GAP] = [200, 5];
const FRAME = Uint8Array.fromHex(`c000${HI}${"41".repeat(80)}c0`);

async function receive(socket: Deno.Conn) {
  const buffer = new Uint8Array(FRAME.length);
  for (let at = 0; at < buffer.length;) {
    const count = await socket.read(buffer.subarray(at));
    if (count === null) throw new Error("a client was dropped");
    at += count;
  }
  const time = performance.now();
  if (buffer.toHex() !== FRAME.toHex()) throw new Error("a frame was changed");
  return time;
}

/** How long after `send` is called the timed socket has the frame, and how long until all have. */
async function latency(send: () => Promise<unknown>, timed: Deno.Conn, others: Deno.Conn[] = []) {
  const arrival = receive(timed);
  await new Promise((resolve) => setTimeout(resolve, GAP));
  const start = performance.now();
  await send();
  const first = await arrival;
  const last = Math.max(first, ...await Promise.all(others.map(receive)));
  return [first - start, last - start];
}

export async function run({ clients = "100", frames = "1000" }: Record<string, string>) {
  await using rig = await serveOnModem(["--kiss", `0?clients=${clients}`]);
  const address = await kissAddress(rig.serve);
  using sockets = new DisposableStack();
  const served: Deno.Conn[] = [];
  while (served.length < Number(clients)) served.push(sockets.use(await dial(address)));
  await until(() => rig.serve.stderr.split(" connected").length > served.length);
  using listener = modem();
  using lone = await dial(listener.url);
  using tnc = await listener.accept();

  const direct: number[] = [], each: number[] = [], last: number[] = [];
  // Taking turns exposes both to the same load on the machine.
  for (let count = -WARM_UP; count < Number(frames); count++) {
    const turn = (count + WARM_UP) % served.length;
    const [floor] = await latency(() => tnc.write(FRAME), lone);
    const [one, all] = await latency(
      () => rig.tnc.write(FRAME),
      served[turn],
      served.toSpliced(turn, 1),
    );
    if (count < 0) continue;
    direct.push(floor);
    each.push(one);
    last.push(all);
  }

  const at = (values: number[], part: number) =>
    values.toSorted((a, b) => a - b)[Math.floor(values.length * part)];
  const row = (values: number[]) => ({
    "median (ms)": +at(values, 0.5).toFixed(2),
    "99% (ms)": +at(values, 0.99).toFixed(2),
    "added at the median (ms)": +(at(values, 0.5) - at(direct, 0.5)).toFixed(2),
  });
  console.table({
    "one client, direct": row(direct),
    [`each of ${clients} clients`]: { ...row(each), target: TARGET },
    [`all ${clients}, read by one process`]: row(last),
  });
}
