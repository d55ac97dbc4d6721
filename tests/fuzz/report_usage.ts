// Preloaded into the command, whose last line on standard error then tells what it used.
import process from "node:process";

/** In KiB. On Linux, `maxRSS` starts from that of the process which started this one. */
function peakMemory() {
  if (Deno.build.os !== "linux") return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))?.[1]);
}

addEventListener("unload", () => {
  const time = Math.round(process.cpuUsage().user / 1000);
  console.error(`used ${Math.round(peakMemory() / 1024)} MiB ${time} ms`);
});
