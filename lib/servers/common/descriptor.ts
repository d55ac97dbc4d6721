import * as v from "valibot";
import { type Checked, choice, parsed } from "../../base/schema.ts";
import { Address } from "../../ax25/frame/address.ts";
import type { ListenerSettings } from "./listener.ts";
import type { LoginRule } from "./logins.ts";
import type { StartServer } from "./server.ts";

/** A kind of server. Its row in the table gives it a key under `listen`, and a flag of `ax serve`. */
export interface ServerDescriptor<Keys extends v.ObjectEntries = v.ObjectEntries> {
  readonly name: string;
  /** For its flag, and for editors. */
  readonly help: string;
  /** Whether it also runs on a pseudo-terminal or a serial line. */
  readonly onLines?: boolean;
  /** Whether its protocol can carry a password, which gives it the setting `login`. */
  readonly hasLogin?: boolean;
  /** Whether it offers the app that its setting `app` names, and so lacks the setting `ports`. */
  readonly offersApp?: boolean;
  /** The schemas of the settings that it has beyond those of every listener. */
  readonly settings?: Keys;
  /** The features and apps that must be running first. */
  readonly needs?: readonly string[];
  /** Throws if a listener's settings conflict with each other. */
  check?(settings: ListenerSettings & Checked<Keys>): void;
  /** The rules by which some client must give a password. By default, just `login`. */
  loginRules?(settings: ListenerSettings & Checked<Keys>): (LoginRule | undefined)[];
  /** Imports the server. */
  load(): Promise<StartServer<Checked<Keys>>>;
}

/** Has the compiler check that a descriptor's settings are those that its server takes. */
export function describeServer<const Keys extends v.ObjectEntries>(
  descriptor: ServerDescriptor<NoInfer<Keys>> & { readonly settings?: Keys },
): ServerDescriptor {
  return descriptor as unknown as ServerDescriptor;
}

/** Who must give a password. */
export const loginChoice = choice(["remote", "always", "never"]);

/** A callsign in its standard spelling. */
export const callsign: v.GenericSchema<string | number, string> = parsed((text) =>
  `${Address.parse(text)}`
);

/** The settings of the servers that emulate a TNC. */
export const EMULATION_SETTINGS = { call: v.optional(callsign) } as const;
export type EmulationSettings = Checked<typeof EMULATION_SETTINGS>;
