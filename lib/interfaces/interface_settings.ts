import * as v from "valibot";
import { choice, integer, text } from "../core/schema.ts";

/** Settings of a whole interface: its ports must agree on them, and they hold until it closes. */
export interface InterfaceSettings {
  /** The serial line's speed. */
  readonly baud: number;
  /** The kind of TNC, which gives `enter` and `leave` their defaults. */
  readonly tnc?: "tnc2" | "kantronics" | "kenwood";
  /** What puts the TNC into KISS, and what takes it out again. */
  readonly enter?: string;
  readonly leave?: string;
  /** The login that the far end asks for. */
  readonly user?: string;
  readonly password?: string;
  /** Whose link layer an AGW port uses. */
  readonly links: "own" | "engine";
}

export const INTERFACE_SETTINGS = {
  baud: v.optional(integer(50, 4_000_000), 9600),
  tnc: v.optional(choice(["tnc2", "kantronics", "kenwood"])),
  enter: v.optional(text),
  leave: v.optional(text),
  user: v.optional(text),
  password: v.optional(text),
  links: v.optional(choice(["own", "engine"]), "own"),
} as const;

export type InterfaceKey = keyof InterfaceSettings;

export const INTERFACE_KEYS = Object.keys(INTERFACE_SETTINGS) as readonly InterfaceKey[];

/** The first setting on which two ports of one interface would disagree. */
export function firstDifference(
  one: InterfaceSettings,
  other: InterfaceSettings,
): InterfaceKey | undefined {
  return INTERFACE_KEYS.find((key) => JSON.stringify(one[key]) !== JSON.stringify(other[key]));
}
