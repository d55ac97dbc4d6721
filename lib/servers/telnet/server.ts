import type { Client } from "../../net/listening/client.ts";
import type { Server, ServerContext } from "../common/server.ts";
import type { TelnetSettings } from "./descriptor.ts";
import { logIn, loginRulesBy } from "./login.ts";
import { OfferedApp } from "./offered_app.ts";
import { Terminal } from "./terminal.ts";

/** Applies on TCP only: a terminal on a serial line may sit at the prompt for ever. */
const LOGIN_TIMEOUT_MS = 120_000;

/** Logs each client in, and connects it to an app. */
export function telnetServer(context: ServerContext<TelnetSettings>): Server {
  const { station, settings, logins, log } = context;
  const app = new OfferedApp(settings.app, "telnet", context);
  const rulesFor = loginRulesBy(settings);

  async function serve(client: Client): Promise<void> {
    const { origin } = client;
    const terminal = new Terminal(client, settings.raw);
    const loginTimer = origin.host === undefined
      ? undefined
      : station.clock.after(LOGIN_TIMEOUT_MS, () => client.drop("it did not log in"));
    const visitor = await logIn(terminal, client, rulesFor(origin), logins)
      .finally(() => loginTimer?.cancel());
    if (!visitor) return;
    const role = visitor.sysop ? ", a sysop" : visitor.guest ? ", a guest" : "";
    log(`${origin.name} is ${visitor.remote}${role}`);
    await app.serve(client, terminal, visitor);
  }

  return { serve, close: (): Promise<void> => app.close() };
}
