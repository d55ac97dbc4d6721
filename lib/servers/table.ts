import type * as v from "valibot";
import type { StartServer } from "./server.ts";

/** A kind of server. Its row gives it a key under `listen`, and a flag of `ax serve`. */
export interface ServerKind<Keys extends v.ObjectEntries = v.ObjectEntries> {
  /** For help and for editors. */
  readonly description: string;
  /** Whether it also runs on a pseudo-terminal or a serial line. */
  readonly onLines?: boolean;
  /** Whether its protocol can carry a password, which gives it the setting `login`. */
  readonly hasLogin?: boolean;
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
    load: async () => (await import("./aprs.ts")).aprsServer,
  }),
};

/** Has the compiler check that a row's keys give the settings that its server takes. */
function kind<const Keys extends v.ObjectEntries>(row: ServerKind<Keys>): ServerKind {
  return row as unknown as ServerKind;
}
