// What 100 idle clients add to the memory of an `ax serve`, for each kind of listener.
// --clients=N sets another number. It reads /proc, and so needs Linux.
import { startAx } from "../support/command.ts";
import { Socket } from "../support/socket.ts";
import { until } from "../support/until.ts";

const TARGET_MIB = 20;
const TRACE = '{"type":"open","pfam":"ax25","mode":"trace","flags":7}';

/** Each listener's settings, what makes a client a working one, and the sign that it has. */
const KINDS: Record<string, [string, (call: string) => string, RegExp]> = {
  telnet: ["", (call) => `${call}\r\n`, /Callsign: .*\r\n/],
  plain: ["&app=echo", () => "hello\n", /hello/],
  tnc2: ["", (call) => `MYCALL ${call}\r`, /MYCALL was/],
  wa8ded: ["", (call) => `\x1bI ${call}\r\x1bJHOST1\r\0\x01\0L`, /0 0/],
  rhp: ["", () => `\0${String.fromCharCode(TRACE.length)}${TRACE}`, /"Ok"/],
};

function residentMib(pid: number) {
  return Number(/VmRSS:\s*(\d+)/.exec(Deno.readTextFileSync(`/proc/${pid}/status`))?.[1]) / 1024;
}

export async function run({ clients = "100" }: Record<string, string>) {
  for (const [name, [settings, hello, ready]] of Object.entries(KINDS)) {
    const flags = ["--call", "N0AX", `--${name}`, `0?clients=4096${settings}`];
    await using serve = startAx(["serve", "loop:", ...flags]);
    await serve.shows(/N0AX is on/);
    const [, address] = /listening on (\S+)/.exec(serve.stderr)!;
    using sockets = new DisposableStack();
    const before = residentMib(serve.pid);
    for (let i = 0; i < Number(clients); i++) {
      const socket = sockets.use(await Socket.to(address));
      await socket.write(hello(`N${i}A`));
      await until(() => ready.test(socket.text), () => `${ready} in ${socket.text}`);
    }
    const added = residentMib(serve.pid) - before;
    if (/ left|dropped/.test(serve.stderr)) throw new Error(serve.stderr);
    console.log(
      `${name.padEnd(7)} ${clients} clients add ${added.toFixed(1)} MiB to ${before.toFixed(0)} ` +
        `(${(100 * added / TARGET_MIB).toFixed(0)}% of the ${TARGET_MIB} allowed for 100)`,
    );
  }
}
