import type { App } from "../../station/station.ts";
import { Member, Rooms } from "./rooms.ts";
import { checkedApp } from "../../station/apps/checked_app.ts";
import { CommandRouter } from "../../station/apps/command_router.ts";
import { plainText } from "../../station/apps/plain_text.ts";
import type { Written } from "../../base/schema.ts";
import { CHAT_SETTINGS, parseRoom } from "./descriptor.ts";

function commandsFor(rooms: Rooms): CommandRouter<Member> {
  return new CommandRouter<Member>({
    marker: "/",
    prompt: "",
    fallback: (line, { remote }, me) => rooms.say(me, `<${remote}> ${plainText(line)}`),
  })
    .add("join", {
      args: { room: parseRoom },
      help: "Goes to a room, or makes it",
      run: ({ room }, _, me) => rooms.join(me, room),
    })
    .add("who", { help: "Tells who is in this room", run: (_, __, me) => rooms.who(me) })
    .add("rooms", { help: "Lists the rooms", run: () => rooms.list() })
    .add("msg", {
      args: { call: "call", text: "text" },
      help: "Says something to one caller",
      run({ call, text }, { remote }, me): string | undefined {
        const found = rooms.find(call);
        rooms.say(me, `*${remote}* ${plainText(text)}`, found);
        return found.length === 0 ? `*** ${call} is not here.` : undefined;
      },
    })
    .add("bye", { aliases: ["quit"], help: "Hangs up", run: (_, caller) => caller.close() });
}

/** @internal Derived from the descriptor. */
type ChatOptions = Written<typeof CHAT_SETTINGS>;

/**
 * A round table with rooms.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { chat } from "@ax25/ax/apps";
 *
 * const station = await Station.open({ call: "N0CALL", ports: { vhf: "/dev/ttyUSB0" } });
 * station.addApp(chat, { ssid: 4, settings: { room: "lobby" } });
 * ```
 */
export const chat: App<ChatOptions> = checkedApp(
  "chat",
  CHAT_SETTINGS,
  ({ greeting, room }) => {
    const rooms = new Rooms();
    const commands = commandsFor(rooms);
    return {
      async serve(caller): Promise<void> {
        // Guests may not cause transmissions, and even joining is announced on the air.
        if (caller.guest) return await caller.writeLine("Guests cannot chat.");
        const me = new Member(caller);
        const welcome = greeting?.trimEnd() ?? `Welcome to the chat on ${caller.local}.`;
        try {
          await caller.writeLine(`${welcome}\nType /? for help.\n${rooms.join(me, room)}`);
          await commands.serve(caller, me);
        } finally {
          rooms.leave(me);
        }
      },
    };
  },
);
