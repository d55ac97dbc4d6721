// What an idle `ax serve` costs: a serial port, NET/ROM, a node, a mailbox, and listeners.
// --seconds=N sets how long it is watched. It reads /proc and uses socat, and so needs Linux.
import { startAx } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";
import { plugIn } from "../support/tnc.ts";

const [TARGET_PERCENT, TARGET_MIB] = [0.5, 100];
/** The first beacon and broadcast go out, and V8 tidies up after the start. */
const SETTLING_TIME = 15_000;

const STATION = `
call: N0CALL-1
alias: HILL
data: .
ports: { vhf: { url: TNC, quality: 150 } }
apps: [node, mailbox]
beacons: [{ every: 10m, text: HILL node }]
listen: { agw: 0, kiss: 0, telnet: 0 }
`;

const pause = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** The milliseconds that all of a process's threads have run. */
function cpuTime(pid: number) {
  const stat = Deno.readTextFileSync(`/proc/${pid}/stat`).replace(/.*\) /, "").split(" ");
  return 10 * (Number(stat[11]) + Number(stat[12]));
}

function memory(pid: number) {
  const status = Deno.readTextFileSync(`/proc/${pid}/status`);
  const mib = (key: string) => Number(new RegExp(`${key}:\\s*(\\d+)`).exec(status)?.[1]) / 1024;
  return { resident: mib("VmRSS"), own: mib("RssAnon"), peak: mib("VmHWM") };
}

export async function run({ seconds = "60" }: Record<string, string>) {
  using folder = tempFolder();
  await using _tnc = await plugIn(folder.file("tnc"));
  const config = folder.file("station.yaml", STATION.replace("TNC", folder.file("tnc")));
  // The first run after a change compiles the sources, in the station's own memory.
  await using first = startAx(["serve", "--config", config]);
  await first.shows(/mailbox answers/);
  first.kill("SIGTERM");
  await first.exited;

  await using serve = startAx(["serve", "--config", config]);
  await serve.shows(/mailbox answers/);
  await pause(SETTLING_TIME);
  const [used, since] = [cpuTime(serve.pid), performance.now()];
  await pause(1000 * Number(seconds));
  const percent = 100 * (cpuTime(serve.pid) - used) / (performance.now() - since);
  const { resident, own, peak } = memory(serve.pid);
  console.log(`processor ${percent.toFixed(3)}% of a core (at most ${TARGET_PERCENT}%)`);
  console.log(
    `memory    ${resident.toFixed(0)} MiB resident (at most ${TARGET_MIB}), of which ` +
      `${own.toFixed(0)} are not mapped files; the peak was ${peak.toFixed(0)}`,
  );
  if (percent >= TARGET_PERCENT || resident >= TARGET_MIB) throw new Error("a target is missed");
}
