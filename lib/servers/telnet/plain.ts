import { Address } from "../../ax25/frame/address.ts";
import { plainWire } from "../../net/listening/client_connection.ts";
import type { Server, ServerContext } from "../common/server.ts";
import type { PlainSettings } from "./descriptor.ts";
import { OfferedApp } from "./offered_app.ts";

/** Connects each client to an app, with no login. Unless `call` is set, it is a guest. */
export function plainServer(context: ServerContext<PlainSettings>): Server {
  const { app: name, raw, call, sysop } = context.settings;
  const app = new OfferedApp(name, "plain", context);
  const visitor = { remote: Address.parse(call ?? "GUEST"), sysop, guest: call === undefined };
  return {
    serve: (client): Promise<void> => app.serve(client, plainWire(client, raw), visitor),
    close: (): Promise<void> => app.close(),
  };
}
