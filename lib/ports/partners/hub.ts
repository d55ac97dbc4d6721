import type { InterfaceContext } from "../common/interface.ts";
import type { PartnerEntry } from "./partner_table.ts";

/** One of the far ends of a {@link Hub}. */
export interface Partner {
  /** Its entry in the table of partners. One that has called us has none. */
  readonly entry?: PartnerEntry;
  /** Whether it is a server that must be told who we are, or a client that will tell us. */
  readonly introduction?: "ours" | "theirs";
  write(bytes: Uint8Array): void | Promise<void>;
}

/** Takes the bytes that one partner sends, until it leaves. */
export interface PartnerInput {
  /** False means that the bytes held a damaged frame. */
  push(chunk: Uint8Array): boolean;
  leave(): void;
}

/** What a hub tells the interface that runs on it. */
export interface HubContext extends InterfaceContext {
  join(partner: Partner): PartnerInput;
  /** The hub is of no more use, and must be opened again. */
  failed(error: unknown): void;
}

/** An open transport with any number of far ends. */
export interface Hub {
  close(): Promise<void>;
}

export type OpenHub = (context: HubContext) => Promise<Hub>;
