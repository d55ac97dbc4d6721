import type { Client } from "../../net/listening/client.ts";
import type { Server, ServerContext } from "../common/server.ts";
import type { TelnetSettings } from "../common/settings.ts";
import { termsBy } from "./access.ts";
import { logIn } from "./login.ts";
import { OfferedApp } from "./offered_app.ts";
import { Terminal } from "./terminal.ts";

/** How long a client on TCP gets to log in. A terminal on a line may wait for ever. */
const LOGIN_TIME = 120_000;

/** Asks each client who it is, and gives it to an app. */
export function telnetServer(context: ServerContext<TelnetSettings>): Server {
  const { station, settings, logins, log } = context;
  const app = new OfferedApp(settings.app, "telnet", context);
  const termsFor = termsBy(settings);

  async function serve(client: Client): Promise<void> {
    const { origin } = client;
    const terminal = new Terminal(client, settings.raw);
    const late = origin.host === undefined
      ? undefined
      : station.clock.after(LOGIN_TIME, () => client.drop("it did not log in"));
    const visitor = await logIn(terminal, client, termsFor(origin), logins)
      .finally(() => late?.cancel());
    if (!visitor) return;
    const rank = visitor.sysop ? ", a sysop" : visitor.guest ? ", a guest" : "";
    log(`${origin.name} is ${visitor.remote}${rank}`);
    await app.serve(client, terminal, visitor);
  }

  return { serve, close: (): Promise<void> => app.close() };
}
