import type * as v from "valibot";
import { HTTP_SETTINGS } from "./http/settings.ts";
import type { StartServer } from "./common/server.ts";
import {
  EMULATION_SETTINGS,
  PLAIN_SETTINGS,
  RHP_SETTINGS,
  TELNET_SETTINGS,
} from "./common/settings.ts";

/** A kind of server. Its row gives it a key under `listen`, and a flag of `ax serve`. */
export interface ServerKind<Keys extends v.ObjectEntries = v.ObjectEntries> {
  /** For help and for editors. */
  readonly description: string;
  /** Whether it also runs on a pseudo-terminal or a serial line. */
  readonly onLines?: boolean;
  /** Whether its protocol can carry a password, which gives it the setting `login`. */
  readonly hasLogin?: boolean;
  /** Whether it offers an app and no ports, and so lacks the setting `ports`. */
  readonly offersApp?: boolean;
  /** The schemas of the settings that it has beyond those of every listener. */
  readonly keys?: Keys;
  load(): Promise<StartServer<v.InferOutput<v.ObjectSchema<NoInfer<Keys>, undefined>>>>;
}

/** Every server, by name. */
export const SERVERS: Readonly<Record<string, ServerKind>> = {
  agw: kind({
    description: "let AGW programs use the ports, connected mode included",
    hasLogin: true,
    load: async () => (await import("./agw/server.ts")).agwServer,
  }),
  kiss: kind({
    description: "let KISS programs use the ports, as the channels of one TNC",
    onLines: true,
    load: async () => (await import("./kiss/server.ts")).kissServer,
  }),
  aprs: kind({
    description: "let APRS programs read the ports' traffic, as from an APRS-IS server",
    load: async () => (await import("./aprs/server.ts")).aprsServer,
  }),
  telnet: kind({
    description: "let people log in to the node, or to another app",
    onLines: true,
    hasLogin: true,
    offersApp: true,
    keys: TELNET_SETTINGS,
    load: async () => (await import("./telnet/server.ts")).telnetServer,
  }),
  plain: kind({
    description: "offer an app with no login, as in 7007?app=echo",
    onLines: true,
    offersApp: true,
    keys: PLAIN_SETTINGS,
    load: async () => (await import("./telnet/plain.ts")).plainServer,
  }),
  tnc2: kind({
    description: "let programs use the ports by a TNC2's commands",
    onLines: true,
    keys: EMULATION_SETTINGS,
    load: async () => (await import("./tnc2/server.ts")).tnc2Server,
  }),
  wa8ded: kind({
    description: "let programs use the ports in WA8DED host mode",
    onLines: true,
    keys: EMULATION_SETTINGS,
    load: async () => (await import("./wa8ded/server.ts")).wa8dedServer,
  }),
  rhp: kind({
    description: "let programs use the ports by XRouter's RHP2, on TCP or WebSocket",
    hasLogin: true,
    keys: RHP_SETTINGS,
    load: async () => (await import("./rhp/server.ts")).rhpServer,
  }),
  http: kind({
    description: "show the station in a web browser, with a JSON API and metrics",
    keys: HTTP_SETTINGS,
    load: async () => (await import("./http/server.ts")).httpServer,
  }),
};

/** Has the compiler check that a row's keys give the settings that its server takes. */
function kind<const Keys extends v.ObjectEntries>(row: ServerKind<Keys>): ServerKind {
  return row as unknown as ServerKind;
}
