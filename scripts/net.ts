// Check-ins to a net, with commands: ax serve /dev/ttyUSB0 --call N0CALL --app ./net.ts
import { CommandRouter, type Connection, UsageError } from "@ax25/ax";

const MAX_CHECK_INS = 200;
const checkIns = new Map<string, string>();

const commands = new CommandRouter({ prompt: "net> " })
  .add("checkin", {
    aliases: ["ci"],
    args: { watts: "integer", "power?": ["mains", "battery"] },
    help: "Puts you on the list",
    run({ watts, power = "mains" }, { remote }): string {
      if (checkIns.size >= MAX_CHECK_INS) throw new UsageError("The list is full.");
      checkIns.set(remote.call, `${remote.call}: ${watts} W on ${power}`);
      return `Thanks, ${remote.call}.`;
    },
  })
  .add("list", {
    help: "Shows who has checked in",
    run: () => [...checkIns.values()].join("\n") || "Nobody yet.",
  })
  .add("clear", {
    sysop: true,
    help: "Empties the list",
    run(): string {
      checkIns.clear();
      return "Cleared.";
    },
  })
  .add("bye", { help: "Hangs up", run: (_, caller) => caller.close() });

export default async function net(caller: Connection): Promise<void> {
  await caller.writeLine("Welcome to the net. Type ? for help.");
  await commands.serve(caller);
}
