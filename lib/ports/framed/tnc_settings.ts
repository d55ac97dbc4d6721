import * as v from "valibot";
import { about, choice, integer, text } from "../../base/schema.ts";

/** What puts a hardware TNC into KISS, and takes it out. */
export interface TncCommands {
  /** The kind of TNC, which gives `enter` and `leave` their defaults. */
  readonly tnc?: "tnc2" | "kantronics" | "kenwood";
  /** What puts the TNC into KISS. */
  readonly enter?: string;
  /** What takes it out again. */
  readonly leave?: string;
}

/** The settings of a hardware TNC, on a serial line or behind a serial server. */
export interface TncSettings extends TncCommands {
  /** The serial line's speed. */
  readonly baud: number;
}

export const TNC_SETTINGS = {
  baud: v.optional(about("The speed of the serial line", integer(50, 4_000_000)), 9600),
  tnc: v.optional(about("A preset for enter and leave", choice(["tnc2", "kantronics", "kenwood"]))),
  enter: v.optional(about("What puts the TNC into KISS", text)),
  leave: v.optional(about("What takes the TNC out of KISS", text)),
};
