// Runs as a worker beside the fuzzer, whose own timers cannot fire while it is in an endless loop.
const PATIENCE = 120_000;

addEventListener("message", (event) => {
  const seed: Int32Array = (event as MessageEvent).data;
  let last: number | undefined;
  setInterval(() => {
    if (last === Atomics.load(seed, 0)) {
      console.error(`seed ${last} hangs`);
      Deno.kill(Deno.pid, "SIGKILL");
    }
    last = Atomics.load(seed, 0);
  }, PATIENCE);
});
