// The memory of `ax serve` and of its dashboard in Chromium, under a steady flood of frames.
// --rate=N sets the frames a second and --seconds=N the time. It reads /proc, and so needs Linux.
import { conversation, dashboard, kissOf, ui } from "../servers/http/rig.ts";
import { startChromium } from "../support/chromium.ts";
import { dial } from "../support/socket.ts";

const SAMPLES = 12;
const MIB = 2 ** 20;

/** Ever new stations, positions and connections, so that every table fills and turns over. */
function framesFrom(n: number) {
  const call = `N${(n % 36 ** 5).toString(36).toUpperCase()}`;
  const place = `${4000 + n % 59}.50N/0${7200 + n % 53}.75W`;
  const renamed = (name: unknown) => name === "N0HAM" ? call : "N0BBS";
  return [
    ...conversation(`line ${n}\r`).map((f) => ({
      ...f,
      src: renamed(f.src),
      dest: renamed(f.dest),
    })),
    ui(call, `!${place}>report ${n} ${"x".repeat(n % 100)}`),
  ];
}

function residentMib(pid: number) {
  return Number(/VmRSS:\s*(\d+)/.exec(Deno.readTextFileSync(`/proc/${pid}/status`))?.[1]) / 1024;
}

export async function run({ rate = "1000", seconds = "240" }: Record<string, string>) {
  await using site = await dashboard();
  await using browser = await startChromium();
  const { page, problems } = await browser.open(site.url);
  const tools = await page.context().newCDPSession(page);
  const system = await page.context().browser()!.newBrowserCDPSession();
  // A reader that never reads must cost nothing either.
  using stalled = await dial(site.url);
  await stalled.write(
    new TextEncoder().encode("GET /api/events HTTP/1.0\r\nHost: localhost\r\n\r\n"),
  );

  const start = performance.now();
  let sent = 0;
  const flood = setInterval(() => {
    const frames = [];
    const due = Number(rate) * (performance.now() - start) / 1000;
    while (sent + frames.length < due) frames.push(...framesFrom((sent + frames.length) / 5));
    sent += frames.length;
    site.tnc.write(kissOf(frames));
  }, 20);

  const names = ["server MiB", "renderer MiB", "page heap MiB", "page nodes"];
  const samples: number[][] = [];
  console.log(["frames", ...names, "page lag s"].map((name) => name.padStart(14)).join(""));
  for (let i = 1; i <= SAMPLES; i++) {
    const due = start + 1000 * Number(seconds) * i / SAMPLES;
    await new Promise((resolve) => setTimeout(resolve, due - performance.now()));
    const { processInfo } = await system.send("SystemInfo.getProcessInfo");
    const renderers = processInfo.filter(({ type }) => type === "renderer");
    const renderer = Math.max(...renderers.map(({ id }) => residentMib(id)));
    const shown = await page.evaluate("document.querySelector('#frames .time').textContent");
    const lag = (Date.now() - Date.parse(`1970-01-01T${shown}Z`)) % 86_400_000 / 1000;
    await tools.send("HeapProfiler.collectGarbage");
    const [{ usedSize }, { nodes }] = await Promise.all([
      tools.send("Runtime.getHeapUsage"),
      tools.send("Memory.getDOMCounters"),
    ]);
    const sample = [residentMib(site.running.pid), renderer, usedSize / MIB, nodes];
    samples.push(sample);
    console.log([sent, ...sample, lag].map((n) => `${+n.toFixed(1)}`.padStart(14)).join(""));
  }
  clearInterval(flood);

  const median = (rows: number[][], column: number) =>
    rows.map((row) => row[column]).sort((a, b) => a - b)[1];
  for (const [column, name] of names.entries()) {
    const ratio = median(samples.slice(9), column) / median(samples.slice(3, 6), column);
    console.log(`${name}: the last quarter is ${ratio.toFixed(2)} times the second`);
  }
  const { frames } = await site.get("/api/summary");
  console.log(`${frames} of ${sent} frames were counted`);
  console.log(site.running.stderr.match(/dropped.*/)?.[0] ?? "the stalled reader is still there");
  if (problems.length > 0) throw new Error(problems.join("\n"));
}
