import type { Clock } from "../../base/clock.ts";
import { within } from "../../base/wait.ts";
import { isReceived } from "../../ax25/frame/matchers.ts";
import type { Client } from "../../net/listening/client.ts";
import type { Server, ServerContext } from "../common/server.ts";
import type { EmulationSettings } from "../common/descriptor.ts";
import { runCommand, SIGN_ON } from "./commands.ts";
import type { Keyboard, Typed } from "./keyboard.ts";
import { Tnc } from "./tnc.ts";

/** Gives each client a TNC2 of its own. */
export function tnc2Server(context: ServerContext<EmulationSettings>): Server {
  const { station, channels } = context;
  const tncs = new Set<Tnc>();
  const subscription = station.router.on(isReceived, (frame, port) => {
    if (!channels.offers(port.name)) return;
    let line: string | undefined;
    for (const tnc of tncs) {
      if (tnc.monitors(frame)) tnc.screen.line(line ??= `${frame}`.replace(/(<0x0[ad]>)+$/, ""));
    }
  });

  async function serve(client: Client): Promise<void> {
    const tnc = new Tnc(client, context);
    tncs.add(tnc);
    try {
      tnc.screen.answer(SIGN_ON, true);
      for await (const typed of typedInput(client, tnc.keyboard, station.clock)) {
        await handle(tnc, typed);
        await client.ready();
      }
    } finally {
      tncs.delete(tnc);
      tnc.close();
    }
  }

  return { serve, close: subscription.close };
}

/** The client's input as commands and packets. Timers do not run while it is being held back. */
async function* typedInput(
  client: Client,
  keyboard: Keyboard,
  clock: Clock,
): AsyncGenerator<Typed> {
  const chunks = client.chunks();
  for (let next = chunks.next(); !client.signal.aborted;) {
    const wait = keyboard.deadline - clock.now();
    const got = await (wait === Infinity ? next : within(clock, wait, next, () => undefined));
    if (got?.done) return yield* keyboard.finish();
    if (got) next = chunks.next();
    yield* got ? keyboard.push(got.value, clock.now()) : keyboard.expire(clock.now());
  }
}

function handle(tnc: Tnc, typed: Typed): unknown {
  switch (typed.type) {
    case "echo":
      return tnc.screen.text(typed.bytes);
    case "packet":
      return tnc.send(typed.bytes);
    case "stream":
      return tnc.stream = typed.stream;
    case "escape":
      tnc.enter("command");
      return tnc.screen.prompt();
    case "command":
      return tnc.screen.answer(runCommand(tnc, typed.line), tnc.keyboard.mode === "command");
  }
}
