import { registerScheme, type StationEvent } from "@ax25/ax";
import { readStationFile, RunningStation } from "@ax25/ax/config";
import { Simulation } from "../support/simulation.ts";
import { tempFolder } from "../support/temp.ts";

let current: Simulation;

// The ports of a site: each air:NAME is a radio on its channel.
registerScheme("air", ({ target }) => {
  if (target !== "broken") return current.channel.port().interface;
  return { open: () => Promise.reject(new Error("no cable")), receive: () => new ReadableStream() };
});

/**
 * A station file that runs on a simulated channel. Files and modules load in real time, so virtual
 * time passes only within `during`.
 */
export async function site(yaml: string, files: Record<string, string> = {}) {
  const folder = tempFolder();
  const sim = current = new Simulation();
  const events: StationEvent[] = [];
  for (const [name, text] of Object.entries(files)) folder.file(name, text);
  const read = (text: string) =>
    readStationFile(folder.file("station.yaml", `call: N0BBS\ndata: .\n${text}`));
  const start = async (text: string) =>
    RunningStation.start(await read(text), { clock: sim.clock, onEvent: (e) => events.push(e) });
  /** Lets virtual time run beside work that waits for real files too. */
  const alongside = async <T>(work: Promise<T>) => {
    let done = false;
    work.finally(() => done = true).catch(() => {});
    while (!done) {
      await new Promise((resolve) => setTimeout(resolve, 1));
      if (!done) await sim.clock.advance("100ms");
    }
    return work;
  };
  let running = await start(yaml);
  return {
    sim,
    folder,
    user: await sim.station("N0CALL"),
    heard: await sim.monitor(),
    station: () => running.station,
    lastEvent: () => events.at(-1)?.message ?? "",
    log: () => events.map(({ message }) => message).join("\n"),
    during: <T>(work: () => Promise<T>) => sim.clock.run(work),
    reload: (text: string) => alongside(running.reload(read(text))),
    async restart(text = yaml) {
      await sim.clock.run(() => running.close());
      running = await start(text);
    },
    async [Symbol.asyncDispose]() {
      await sim.run(() => running.close());
      folder[Symbol.dispose]();
    },
  };
}
