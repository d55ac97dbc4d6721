import { toBytes } from "../lib/core/bytes.ts";
import type { Connection } from "../lib/core/connection.ts";
import { connectionPair } from "../lib/core/connection_pair.ts";
import { UsageError } from "../lib/core/errors.ts";
import { sleep } from "../lib/core/wait.ts";
import type { Station } from "../lib/station/station.ts";
import { runTerminal, type TerminalOptions } from "./terminal/terminal.ts";

/** How long an app that waits for input must be silent to count as having answered it all. */
const QUIET_TIME = 1000;
const CR = 0x0d;

/** Calls a station's first app from standard input and output, as its sysop. */
export async function callLocally(station: Station, options: TerminalOptions): Promise<void> {
  const { call, apps: [app] } = station;
  if (!call || !app) throw new UsageError("--stdio needs an app to call, as in --app echo");
  const [local = call] = app.addresses.values();
  const ends = { local, remote: call, port: "stdio", incoming: true, sysop: true };
  const [appEnd, ourEnd] = connectionPair(ends);
  if (!Deno.stdin.isTerminal()) {
    awaitAnswers(station, appEnd, ourEnd);
    endLastLine(ourEnd);
  }
  app.serve(appEnd);
  await runTerminal(ourEnd, options);
}

/**
 * A file ends long before the app has answered it, and a connection cannot be half closed. So our
 * hang-up is held back until the app has been waiting for more, in silence.
 */
function awaitAnswers({ clock }: Station, appEnd: Connection, ourEnd: Connection): void {
  let reading = 0;
  let activity = 0;
  const counted = <A, T>(read: (options?: A) => Promise<T>) => (options?: A): Promise<T> => {
    reading++;
    return read(options).finally(() => (reading--, activity++));
  };
  appEnd.read = counted(appEnd.read.bind(appEnd));
  appEnd.readLine = counted(appEnd.readLine.bind(appEnd));

  const progress = (): number => activity + ourEnd.stats.received + appEnd.stats.pending;
  const hangUp = ourEnd.close.bind(ourEnd);
  ourEnd.close = async (options): Promise<void> => {
    for (let before = -1; ourEnd.state !== "closed" && (reading === 0 || before !== progress());) {
      before = progress();
      await sleep(clock, QUIET_TIME);
    }
    await hangUp(options);
  };
}

/** A last line with no end would reach the app only with the hang-up, too late for an answer. */
function endLastLine(ourEnd: Connection): void {
  const [write, hangUp] = [ourEnd.write.bind(ourEnd), ourEnd.close.bind(ourEnd)];
  let last = CR;
  ourEnd.write = (data, options): Promise<void> => {
    last = toBytes(data).at(-1) ?? last;
    return write(data, options);
  };
  ourEnd.close = async (options): Promise<void> => {
    if (last !== CR && ourEnd.state === "connected") await ourEnd.writeLine();
    await hangUp(options);
  };
}
