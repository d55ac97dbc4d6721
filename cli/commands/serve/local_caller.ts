import { connectionPair } from "../../../lib/ax25/connection/connection_pair.ts";
import { sleep } from "../../../lib/base/wait.ts";
import { type Clock, type Connection, UsageError } from "../../../lib/mod.ts";
import type { Station } from "../../../lib/station/station.ts";
import { runTerminal, type TerminalOptions } from "../../terminal/terminal.ts";

/** How long an app that waits for input must be silent to count as having answered it all. */
const QUIET_TIME_MS = 1000;

/** Calls a station's first app from standard input and output, as its sysop. */
export async function callLocally(station: Station, options: TerminalOptions): Promise<void> {
  const { call, apps: [app] } = station;
  if (!call || !app) throw new UsageError("--stdio needs an app to call, as in --app echo");
  const [local = call] = app.addresses.values();
  const ends = { local, remote: call, port: "stdio", incoming: true, sysop: true };
  const [appEnd, ourEnd] = connectionPair(ends);
  const answered = watchReads(appEnd, ourEnd, station.clock);
  app.serve(appEnd);
  await runTerminal(ourEnd, {
    ...options,
    // A file ends long before the app has answered it, and a connection cannot be half closed.
    async afterPipe(midLine: boolean): Promise<void> {
      if (midLine && ourEnd.state === "connected") await ourEnd.writeLine();
      await answered();
    },
  });
}

/** Gives a way to wait until the app has been waiting for more input, in silence. */
function watchReads(appEnd: Connection, ourEnd: Connection, clock: Clock): () => Promise<void> {
  let reading = 0;
  let finished = 0;
  const watched = <A, T>(read: (options?: A) => Promise<T>) => (options?: A): Promise<T> => {
    reading++;
    return read(options).finally(() => (reading--, finished++));
  };
  appEnd.read = watched(appEnd.read.bind(appEnd));
  appEnd.readLine = watched(appEnd.readLine.bind(appEnd));

  const progress = (): number => finished + ourEnd.stats.received + appEnd.stats.pending;
  return async (): Promise<void> => {
    for (let before = -1; ourEnd.state !== "closed" && (reading === 0 || before !== progress());) {
      before = progress();
      await sleep(clock, QUIET_TIME_MS);
    }
  };
}
