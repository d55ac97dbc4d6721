import { hungUpHere } from "../../station/app.ts";
import { splitWord } from "../../station/apps/command_arguments.ts";
import { CommandSet } from "../../station/apps/command_set.ts";
import { findApp } from "../../station/local_apps.ts";
import { connect, CONNECT_HELP } from "./connect.ts";
import { reachableApps } from "./destination.ts";
import { nodes, routes } from "./network_lists.ts";
import { isReply, reply } from "./replies.ts";
import { apps, heard, info, links, ports, stats, users } from "./station_lists.ts";
import { sysop } from "./sysop_access.ts";
import { addSysopCommands } from "./sysop_commands.ts";
import type { Visit } from "./visit.ts";

/** After this many lines in a row that are no command, the caller is taken for a stuck program. */
const MAX_INVALID_LINES = 10;

const SUMMARY = "CONNECT NODES ROUTES PORTS LINKS USERS MHEARD APPS INFO STATS HELP BYE";

/** The one-letter aliases keep their customary meaning where the sysop has more commands. */
const COMMANDS: CommandSet<Visit> = new CommandSet<Visit>({
  heading: "Commands",
  isSysop: (_, { session }) => session.sysop,
  fallback(line, _, visit): unknown {
    if (findApp(visit.station, reachableApps(visit), splitWord(line)[0])) {
      return connect(line, visit);
    }
    visit.nonsense++;
    return "Invalid command. Type ? for the list.";
  },
})
  .add("connect", {
    args: { "where?": "text" },
    help: CONNECT_HELP,
    run: ({ where }, _, visit) => connect(where, visit),
  })
  .add("nodes", {
    args: { "name?": "word" },
    help: "Lists the nodes, or the routes to one\nN A* lists some, and N * the hidden ones too.",
    run: ({ name }, _, visit) => nodes(name, visit),
  })
  .add("routes", {
    aliases: ["r"],
    args: { "port?": "word" },
    help: "Lists the neighbours\nPort, call, quality and nodes. > is linked now, and ! is locked.",
    run: ({ port }, _, visit) => routes(port, visit),
  })
  .add("mheard", {
    args: { "port?": "word" },
    help: "Lists the stations last heard",
    run: ({ port }, _, visit) => heard(port, visit),
  })
  .add("ports", { help: "Lists the ports", run: (_, __, visit) => ports(visit) })
  .add("links", { help: "Lists the AX.25 links", run: (_, __, visit) => links(visit) })
  .add("users", {
    args: { "call?": "word" },
    help: "Tells who is here\nThe sysop sees every caller, link and circuit.",
    run: ({ call }, _, visit) => users(call, visit),
  })
  .add("apps", { aliases: ["a"], help: "Lists the apps", run: (_, __, visit) => apps(visit) })
  .add("info", { help: "Tells about this node", run: (_, __, visit) => info(visit) })
  .add("stats", { aliases: ["s"], help: "Counts the traffic", run: (_, __, visit) => stats(visit) })
  .add("sysop", {
    args: { "answer?": "word" },
    help: "Gives a challenge, or takes its answer",
    run: ({ answer }, _, visit) => sysop(answer, visit),
  })
  .add("bye", { aliases: ["quit"], help: "Hangs up", run: (_, caller) => caller.close() })
  .add("?", {
    args: { "command?": "word" },
    help: "Names the commands and apps",
    run({ command }, caller, visit): unknown {
      if (command) return COMMANDS.answer(caller, `help ${command}`, visit);
      return [...reachableApps(visit).map(({ app }) => app.name.toUpperCase()), SUMMARY].join(" ");
    },
  });

addSysopCommands(COMMANDS);

/** Runs a user's commands until either end hangs up. As on other nodes, there is no prompt. */
export async function runShell(visit: Visit): Promise<void> {
  const { station, session: { connection: caller } } = visit;
  const say = (text: string): Promise<void> => caller.writeLine(reply(station, text));
  if (!station.ports.has(caller.port)) await say("Welcome. Type ? for the commands.");
  while (visit.nonsense < MAX_INVALID_LINES) {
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

/** Undefined means that the user has gone, or has been silent for too long. */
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
