import { AxError, UsageError } from "../../base/errors.ts";
import { parseInteger, wordsOf } from "../../base/schema.ts";
import { Reloader } from "../../station/services.ts";
import type { NetRom } from "../../protocols/netrom/api.ts";
import type { ArgumentTypes } from "../../station/apps/command_arguments.ts";
import type { CommandSet } from "../../station/apps/command_set.ts";
import type { Command } from "../../station/apps/command_table.ts";
import { splitPath } from "../../station/target.ts";
import { callsign, digipeaters, portNamed } from "./destination.ts";
import type { NodeContext } from "./context.ts";

const quality = (word: string): number => parseInteger(word, 0, 255);

/** Adds the commands that change things. Each answers `Ok`, or says why not, and is logged. */
export function addSysopCommands(commands: CommandSet<NodeContext>): void {
  function add<const Types extends ArgumentTypes>(
    name: string,
    command: Command<Types, NodeContext>,
  ): void {
    commands.add(name, {
      ...command,
      sysop: true,
      async run(args, caller, context): Promise<string> {
        context.log(
          `${caller.remote} on ${caller.port}: ${[name, ...Object.values(args)].join(" ")}`,
        );
        try {
          return await command.run(args, caller, context) === false ? "Not found" : "Ok";
        } catch (error) {
          throw error instanceof AxError ? new UsageError(error.message) : error;
        }
      },
    });
  }

  add("addroute", {
    args: { port: "word", call: "call", "quality?": quality, "digis?": "text" },
    help: "Locks a neighbour in\nWith a quality of 0 it is shut out.",
    run({ port, call, quality, digis = "" }, _, context): void {
      const via = digipeaters(splitPath(wordsOf(digis)).digis).map(String);
      network(context).lockNeighbour({ port: portNamed(port, context).name, call, quality, via });
    },
  });
  add("delroute", {
    args: { port: "word", call: "call" },
    help: "Forgets a neighbour",
    run: ({ port, call }, _, context) =>
      network(context).dropNeighbour(portNamed(port, context).name, call),
  });
  add("addnode", {
    args: { "alias:call": "word", port: "word", "neighbour?": "call", "quality?": quality },
    help: "Locks a route to a node",
    run({ "alias:call": name, port, neighbour, quality }, _, context): void {
      const colon = name.indexOf(":");
      const alias = colon > 0 ? name.slice(0, colon) : undefined;
      const node = { alias, call: callsign(name.slice(colon + 1)) };
      const way = { port: portNamed(port, context).name, neighbour, quality };
      network(context).addRoute({ ...node, ...way, locked: true });
    },
  });
  add("delnode", {
    args: { name: "word" },
    help: "Forgets a node",
    run: ({ name }, _, context) => network(context).dropRoute(name),
  });
  add("sendnodes", {
    args: { "port?": "word" },
    help: "Broadcasts the nodes",
    run: ({ port }, _, context) =>
      network(context).broadcast(port && portNamed(port, context).name),
  });
  add("kill", {
    args: { user: "word" },
    help:
      "Drops a caller, link or circuit\nGive its number in USERS, or a callsign for all it has.",
    run: ({ user }, _, context) => kill(user, context),
  });
  add("reload", {
    help: "Reads the station file again",
    async run(_, __, { station }): Promise<void> {
      const reload = station.services.find(Reloader)?.reload;
      if (!reload) throw new UsageError("Sorry, only ax serve can reload.");
      // The reason may quote the station file, which is not for the air.
      if (!await reload()) throw new UsageError("Sorry, the old settings go on. The log says why.");
    },
  });
}

function network({ station: { netrom } }: NodeContext): NetRom {
  if (netrom) return netrom;
  throw new UsageError("Sorry, NET/ROM is off. Give a port a quality.");
}

/** A callsign never drops the sysop's own session; only its number does. */
function kill(name: string, { station, session: own }: NodeContext): boolean {
  const { sessions } = station;
  const found = sessions.find(name).filter((each) => each !== own || /^\d+$/.test(name));
  for (const session of found) sessions.drop(session, `the sysop ${own.user} asked for it`);
  return found.length > 0;
}
