import * as v from "valibot";
import { about, choice, duration, flag, SettingError } from "../../base/schema.ts";
import { FRAMING_NAMES, type FramingName, FRAMINGS } from "../../ax25/framing/framings.ts";
import { KISS_CHECKSUMS, type KissChecksum } from "../../ax25/framing/kiss.ts";

/** How frames are carried. Every port has these, and each kind lists those that may be changed. */
export interface FramingSettings {
  /** How frames are wrapped. */
  readonly framing: FramingName;
  /** The checksum of a dialect of KISS. */
  readonly checksum: KissChecksum;
  /** Whether the TNCs speak only when they are polled. */
  readonly polled: boolean;
  /** Whether ax acts as a polled TNC. */
  readonly slave: boolean;
  /** Whether the TNC echoes each frame once it has been on the air. */
  readonly ackmode: boolean;
  /** Whether the KISS parameters are sent to the TNC. */
  readonly parameters: boolean;
  /** The silence after which a keep-alive is sent; 0 for never. */
  readonly keepalive: number;
}

/** `checksum` with no value means `bpq`, as in XRouter's and LinBPQ's options. */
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

const keepalive = v.pipe(
  duration("0", "1d"),
  v.check((time) => time === 0 || time >= 1000, "must be 0, or at least 1s"),
);

export const FRAMING_SETTINGS = {
  framing: v.optional(about("How frames are wrapped", choice(FRAMING_NAMES)), "kiss"),
  checksum: v.optional(about("The checksum of a dialect of KISS", checksum), "none"),
  polled: v.optional(about("Whether the TNCs speak only when polled", flag), false),
  slave: v.optional(about("Whether ax plays a polled TNC", flag), false),
  ackmode: v.optional(about("Whether the TNC confirms each frame once it is sent", flag), false),
  parameters: v.optional(about("Whether the KISS parameters are sent to the TNC", flag), true),
  keepalive: v.optional(about("The silence after which a keep-alive is sent", keepalive), "0"),
};

/** The flags of SMACK and FlexNet take their bits from the channel's. */
const LAST_CHANNEL: Readonly<Record<string, number>> = { smack: 7, flexnet: 0 };

type Checked = FramingSettings & {
  readonly channel: number | "all";
  readonly hardware?: string;
  readonly tnc?: string;
};

/** Part of the descriptor of a kind that moves a stream of bytes, which arrive in order. */
export const BYTE_STREAM = {
  defaults: { reorder: "0" },
  check(settings: Checked): void {
    const { framing } = settings;
    if (framing !== "kiss" && !FRAMINGS[framing].delimits) {
      const usable = Object.entries(FRAMINGS).flatMap(([name, each]) => each.delimits ? name : []);
      refuse(
        "framing",
        `${framing} does not mark where a frame ends, so it needs udp://; ` +
          `on a stream of bytes use kiss, ${usable.join(", ")}`,
      );
    }
    checkFraming(settings);
  },
};

/** Refuses KISS settings on another framing, and dialects that cannot work together. */
export function checkFraming(settings: Checked): void {
  const { framing, checksum, channel, polled, slave, ackmode, hardware, tnc } = settings;
  if (framing !== "kiss") {
    const kissOnly = { checksum: checksum !== "none", polled, slave, ackmode, hardware, tnc };
    for (const [key, isSet] of Object.entries(kissOnly)) {
      if (isSet) refuse(key, `it belongs to KISS, and this port's framing is ${framing}`);
    }
    if (channel !== 0 && channel !== "all") refuse("channel", `${framing} framing has only 0`);
  }
  if (polled && slave) refuse("slave", "a port cannot both poll and be polled; remove polled");
  if (!(checksum in LAST_CHANNEL)) return;
  if (ackmode) refuse("ackmode", `${checksum} has no such frames; it works with checksum=bpq`);
  if (channel !== "all" && channel > LAST_CHANNEL[checksum]) {
    refuse("channel", `${checksum} has no channel above ${LAST_CHANNEL[checksum]}`);
  }
}

function refuse(key: string, problem: string): never {
  throw new SettingError([key], problem);
}
