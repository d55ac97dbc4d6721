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
import type { NodeContext } from "./context.ts";

/** After this many lines in a row that are no command, the caller is taken for a stuck program. */
const MAX_INVALID_LINES = 10;

const SUMMARY = "CONNECT NODES ROUTES PORTS LINKS USERS MHEARD APPS INFO STATS HELP BYE";

/** The one-letter aliases keep their customary meaning where the sysop has more commands. */
const COMMANDS: CommandSet<NodeContext> = new CommandSet<NodeContext>({
  heading: "Commands",
  isSysop: (_, { session }) => session.sysop,
  fallback(line, _, context): unknown {
    if (findApp(reachableApps(context), splitWord(line)[0])) {
      return connect(line, context);
    }
    context.invalidLines++;
    return "Invalid command. Type ? for the list.";
  },
})
  .add("connect", {
    args: { "where?": "text" },
    help: CONNECT_HELP,
    run: ({ where }, _, context) => connect(where, context),
  })
  .add("nodes", {
    args: { "name?": "word" },
    help: "Lists the nodes, or the routes to one\nN A* lists some, and N * the hidden ones too.",
    run: ({ name }, _, context) => nodes(name, context),
  })
  .add("routes", {
    aliases: ["r"],
    args: { "port?": "word" },
    help: "Lists the neighbours\nPort, call, quality and nodes. > is linked now, and ! is locked.",
    run: ({ port }, _, context) => routes(port, context),
  })
  .add("mheard", {
    args: { "port?": "word" },
    help: "Lists the stations last heard",
    run: ({ port }, _, context) => heard(port, context),
  })
  .add("ports", { help: "Lists the ports", run: (_, __, context) => ports(context) })
  .add("links", { help: "Lists the AX.25 links", run: (_, __, context) => links(context) })
  .add("users", {
    args: { "call?": "word" },
    help: "Tells who is here\nThe sysop sees every caller, link and circuit.",
    run: ({ call }, _, context) => users(call, context),
  })
  .add("apps", { aliases: ["a"], help: "Lists the apps", run: (_, __, context) => apps(context) })
  .add("info", { help: "Tells about this node", run: (_, __, context) => info(context) })
  .add("stats", {
    aliases: ["s"],
    help: "Counts the traffic",
    run: (_, __, context) => stats(context),
  })
  .add("sysop", {
    args: { "answer?": "word" },
    help: "Gives a challenge, or takes its answer",
    run: ({ answer }, _, context) => sysop(answer, context),
  })
  .add("bye", { aliases: ["quit"], help: "Hangs up", run: (_, caller) => caller.close() })
  .add("?", {
    args: { "command?": "word" },
    help: "Names the commands and apps",
    run({ command }, caller, context): unknown {
      if (command) return COMMANDS.answer(caller, `help ${command}`, context);
      return [...reachableApps(context).map(({ app }) => app.name.toUpperCase()), SUMMARY].join(
        " ",
      );
    },
  });

addSysopCommands(COMMANDS);

/** Runs a user's commands until either end hangs up. As on other nodes, there is no prompt. */
export async function runShell(context: NodeContext): Promise<void> {
  const { station, session: { connection: caller } } = context;
  const say = (text: string): Promise<void> => caller.writeLine(reply(station, text));
  if (!station.ports.has(caller.port)) await say("Welcome. Type ? for the commands.");
  while (context.invalidLines < MAX_INVALID_LINES) {
    const line = await nextLine(context);
    if (line === undefined || await hungUpHere(caller)) return;
    if (line === "" || isReply(line)) continue;
    const before = context.invalidLines;
    const answer = await COMMANDS.answer(caller, line, context);
    if (answer !== undefined) await say(answer);
    if (context.invalidLines === before) context.invalidLines = 0;
  }
  context.log(`hung up on ${caller.remote}: too many lines in a row were no command`);
  await say("Sorry, too many invalid commands.");
}

/** Undefined means that the user has gone, or has been silent for too long. */
async function nextLine(context: NodeContext): Promise<string | undefined> {
  const { station, settings, input, session: { connection: caller } } = context;
  const silent = new AbortController();
  const limited = settings.idle > 0 && !caller.sysop;
  const timer = limited ? station.clock.after(settings.idle, () => silent.abort()) : undefined;
  try {
    // BPQ keeps a quiet circuit alive with NULs.
    return (await input.line(silent.signal))?.replaceAll("\0", "").trim();
  } catch (error) {
    if (!silent.signal.aborted) throw error;
    await caller.writeLine(reply(station, "Disconnected for being idle."));
    return undefined;
  } finally {
    timer?.cancel();
  }
}
