import * as v from "valibot";
import { UsageError } from "../../../base/errors.ts";
import { choice, duration, flag, integer, listOf, parsed, text } from "../../../base/schema.ts";
import { FRAMING_NAMES, type FramingName } from "../../../ax25/framing/framings.ts";
import { KISS_CHECKSUMS, type KissChecksum } from "../../../ax25/framing/kiss.ts";
import { type Access, ACCESS_SETTINGS } from "../../../net/listening/settings.ts";
import { parseLocal, parsePartner } from "./partner_settings.ts";

/** Settings of a whole interface: its ports must agree on them, and they hold until it closes. */
export interface InterfaceSettings extends Access {
  /** How frames are wrapped. */
  readonly framing: FramingName;
  /** The checksum of a dialect of KISS. */
  readonly checksum: KissChecksum;
  /** Whether the TNCs speak only when they are polled. */
  readonly polled: boolean;
  /** Whether ax plays such a TNC. */
  readonly slave: boolean;
  /** Whether the TNC echoes each frame once it has been on the air. */
  readonly ackmode: boolean;
  /** Whether the KISS parameters are sent to the TNC. */
  readonly parameters: boolean;
  /** Our own `[host:]port` on a link of datagrams. */
  readonly local?: string;
  /** More far ends, each as `[CALL@]host[:port][/broadcast]`. */
  readonly partners: readonly string[];
  /** The silence after which a keep-alive is sent; 0 for never. */
  readonly keepalive: number;
  /** The Ethernet address to send to, in place of the broadcast address. */
  readonly mac?: string;
  /** The serial line's flow control. */
  readonly flow: "none" | "hardware";
  /** The serial line's speed. */
  readonly baud: number;
  /** The kind of TNC, which gives `enter` and `leave` their defaults. */
  readonly tnc?: "tnc2" | "kantronics" | "kenwood";
  /** What puts the TNC into KISS. */
  readonly enter?: string;
  /** What takes it out again. */
  readonly leave?: string;
  /** The name to log in with. */
  readonly user?: string;
  /** The password to log in with. */
  readonly password?: string;
  /** The PEM file of the authority to trust for TLS. */
  readonly ca?: string;
  /** The PEM file of our own certificate. */
  readonly cert?: string;
  /** The PEM file of that certificate's key. */
  readonly key?: string;
  /** Whose link layer an AGW port uses. */
  readonly links: "own" | "engine";
}

const MAX_PARTNERS = 1024;

/** Text that stays as it was written, once `parse` has found no fault with it. */
function readableBy(parse: (text: string) => unknown): v.GenericSchema<string | number, string> {
  return parsed((text) => (parse(text), text));
}

/** Its bare name stands for BPQ's, as in XRouter's and LinBPQ's options. */
const checksum = v.pipe(
  v.union([v.string(), v.boolean()], "must be text"),
  v.transform((value): string | number =>
    /^(true|yes|on|)$/i.test(`${value}`)
      ? "bpq"
      : /^(false|no|off)$/i.test(`${value}`)
      ? "none"
      : `${value}`
  ),
  choice(KISS_CHECKSUMS),
);

const flow = v.pipe(
  readableBy((text) => {
    if (!/soft|xon/i.test(text)) return;
    throw new UsageError(
      "software flow control would take the bytes 0x11 and 0x13 out of KISS frames, " +
        "which are binary; use flow=hardware",
    );
  }),
  v.transform((text): string | number => text),
  choice(["none", "hardware"]),
);

const mac = v.pipe(
  text,
  v.regex(/^[\da-f]{2}([:-][\da-f]{2}){5}$/i, "must be an address such as 02:00:00:00:00:01"),
);

export const INTERFACE_SETTINGS = {
  framing: v.optional(choice(FRAMING_NAMES), "kiss"),
  checksum: v.optional(checksum, "none"),
  polled: v.optional(flag, false),
  slave: v.optional(flag, false),
  ackmode: v.optional(flag, false),
  parameters: v.optional(flag, true),
  local: v.optional(readableBy(parseLocal)),
  partners: v.optional(listOf(readableBy(parsePartner), MAX_PARTNERS), []),
  ...ACCESS_SETTINGS,
  keepalive: v.optional(
    v.pipe(
      duration("0", "1d"),
      v.check((time) => time === 0 || time >= 1000, "must be 0, or at least 1s"),
    ),
    "0",
  ),
  mac: v.optional(mac),
  flow: v.optional(flow, "none"),
  baud: v.optional(integer(50, 4_000_000), 9600),
  tnc: v.optional(choice(["tnc2", "kantronics", "kenwood"])),
  enter: v.optional(text),
  leave: v.optional(text),
  user: v.optional(text),
  password: v.optional(text),
  ca: v.optional(text),
  cert: v.optional(text),
  key: v.optional(text),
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
