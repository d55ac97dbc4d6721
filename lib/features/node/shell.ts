import { hungUpHere } from "../../station/apps/hang_up.ts";
import { COMMANDS } from "./commands.ts";
import { isReply, reply } from "./replies.ts";
import type { Visit } from "./visit.ts";

/** After this many lines in a row that are no command, the caller is taken to be a lost program. */
const MAX_NONSENSE = 10;

/** Runs a user's commands until either end hangs up. As on other nodes, there is no prompt. */
export async function runShell(visit: Visit): Promise<void> {
  const { station, session: { connection: caller } } = visit;
  const say = (text: string): Promise<void> => caller.writeLine(reply(station, text));
  if (!station.ports.has(caller.port)) await say("Welcome. Type ? for the commands.");
  while (visit.nonsense < MAX_NONSENSE) {
    const line = await nextLine(visit);
    if (line === undefined || await hungUpHere(caller)) return;
    if (line === "" || isReply(line)) continue;
    const before = visit.nonsense;
    const answer = await COMMANDS.answer(caller, line, visit);
    if (answer !== undefined) await say(answer);
    if (visit.nonsense === before) visit.nonsense = 0;
  }
  visit.log(`hung up on ${caller.remote}: too many lines in a row were no command`);
  await say("Sorry, too many invalid commands.");
}

/** Nothing means that the user has gone, or has been silent for too long. */
async function nextLine(visit: Visit): Promise<string | undefined> {
  const { station, settings, typing, session: { connection: caller } } = visit;
  const silent = new AbortController();
  const limited = settings.idle > 0 && !caller.sysop;
  const timer = limited ? station.clock.after(settings.idle, () => silent.abort()) : undefined;
  try {
    // BPQ keeps a quiet circuit alive with NULs.
    return (await typing.line(silent.signal))?.replaceAll("\0", "").trim();
  } catch (error) {
    if (!silent.signal.aborted) throw error;
    await caller.writeLine(reply(station, "Disconnected for being idle."));
    return undefined;
  } finally {
    timer?.cancel();
  }
}
