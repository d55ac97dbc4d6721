import { join } from "node:path";
import type { Connection } from "../../ax25/connection/connection.ts";
import { UsageError } from "../../base/errors.ts";
import type { App } from "../../station/station.ts";
import { checkedApp } from "../../station/apps/checked_app.ts";
import { splitWord } from "../../station/apps/command_arguments.ts";
import { CommandRouter } from "../../station/apps/command_router.ts";
import { MailExpiry } from "./expiry.ts";
import { MailSession } from "./session.ts";
import { MailStore } from "./store.ts";
import type { Written } from "../../base/schema.ts";
import { MAILBOX_SETTINGS } from "./descriptor.ts";

/**
 * Commands that are followed by message text: ours in every abbreviation, and a BBS's SC and ST.
 */
const SEND_COMMAND = /^(s[pbrct]?|se(nd?)?|p(o(st?)?)?|rep(ly?)?)$/i;

class MailRouter extends CommandRouter<MailSession> {
  override async run(caller: Connection, line: string, session: MailSession): Promise<void> {
    const sends = SEND_COMMAND.test(splitWord(line)[0]);
    if (await session.discards(line, sends)) return;
    const run = (): Promise<void> =>
      super.run(caller, line, session).catch((error) => session.reportFailure(error));
    await (sends ? session.expectMessage(run) : run());
  }
}

const LIST_ARGUMENTS = { "count?": "integer", "from?": "integer" } as const;

// Scripts recognise a mailbox prompt as a whole line that ends in ">".
const commands = new MailRouter({
  prompt: ({ local }, { suppressesPrompt }) => suppressesPrompt ? "" : `de ${local}>\n`,
})
  .add("list", {
    aliases: ["L", "LL"],
    args: LIST_ARGUMENTS,
    help: "Lists the newest messages",
    run: ({ count, from }, _, session) => session.list("all", count, from),
  })
  .add("mine", {
    aliases: ["LM"],
    args: LIST_ARGUMENTS,
    help: "Lists the mail to you",
    run: ({ count, from }, _, session) => session.list("mine", count, from),
  })
  .add("bulletins", {
    aliases: ["LB"],
    args: LIST_ARGUMENTS,
    help: "Lists the bulletins",
    run: ({ count, from }, _, session) => session.list("bulletins", count, from),
  })
  .add("read", {
    aliases: ["R"],
    args: { number: "integer" },
    help: "Shows a message",
    run: ({ number }, _, session) => session.read(number),
  })
  .add("send", {
    aliases: ["S", "SP"],
    args: { call: "call", "subject?": "text" },
    help: "Sends private mail\nMail to ALL is a bulletin.",
    run: ({ call: { call }, subject }, _, session) =>
      session.send(call === "ALL" ? "bulletin" : "private", call, withoutRoute(subject)),
  })
  .add("post", {
    aliases: ["SB"],
    args: { topic: parseTopic, "subject?": "text" },
    help: "Posts a bulletin, which all can read",
    run: ({ topic, subject }, _, session) => session.send("bulletin", topic, withoutRoute(subject)),
  })
  .add("reply", {
    aliases: ["SR"],
    args: { number: "integer" },
    help: "Answers a message privately",
    run: ({ number }, _, session) => session.reply(number),
  })
  .add("kill", {
    aliases: ["K"],
    args: { number: "integer" },
    help: "Removes a message from you or to you",
    run: ({ number }, _, session) => session.kill(number),
  })
  .add("bye", { aliases: ["B", "quit"], help: "Hangs up", run: (_, caller) => caller.close() });

function parseTopic(word: string): string {
  if (/^[a-z\d]{1,6}$/i.test(word)) return word.toUpperCase();
  throw new UsageError("A topic is 1 to 6 letters or digits");
}

/** Refuses `@ BBS`, since the sender would expect the message to be forwarded. */
function withoutRoute(subject: string | undefined): string | undefined {
  if (!subject?.startsWith("@")) return subject;
  throw new UsageError("This mailbox does not forward; leave out the @.");
}

/** @internal Derived from the descriptor. */
type MailboxOptions = Written<typeof MAILBOX_SETTINGS>;

/**
 * Private mail and bulletins, kept in `mailbox.db` in the station's data folder.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { mailbox } from "@ax25/ax/apps";
 *
 * const station = await Station.open({ call: "N0CALL", data: ".", ports: { vhf: "/dev/ttyUSB0" } });
 * station.addApp(mailbox, { settings: { quota: 20, keep: "90d" } });
 * ```
 */
export const mailbox: App<MailboxOptions> = checkedApp(
  "mailbox",
  MAILBOX_SETTINGS,
  (settings, context) => {
    const { clock, data } = context.station;
    const path = settings.file ?? (data === undefined ? undefined : join(data, "mailbox.db"));
    if (path === undefined) context.log("the station has no data folder, so mail is lost at exit");
    const store = new MailStore(path);
    const expiry = settings.keep > 0 ? new MailExpiry(store, clock, settings.keep) : undefined;
    const box = { store, expiry, settings, context };
    return {
      async serve(caller): Promise<void> {
        const session = new MailSession(box, caller);
        await caller.writeLine(session.greet());
        await commands.serve(caller, session);
      },
      stop: (): void => store.close(),
    };
  },
);
