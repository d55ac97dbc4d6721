import { SettingError } from "../../../base/schema.ts";
import { FRAMINGS } from "../../../ax25/framing/framings.ts";
import type { PortSettings } from "../settings.ts";

/** The flags of SMACK and FlexNet take their bits from the channel's. */
const LAST_CHANNEL: Readonly<Record<string, number>> = { smack: 7, flexnet: 0 };

/** Refuses a framing that cannot work on a stream, and dialects that cannot work together. */
export function checkFraming(settings: PortSettings, isStream: boolean): void {
  const { framing, checksum, channel, polled, slave, ackmode, hardware, tnc } = settings;
  if (framing !== "kiss") {
    if (isStream && !FRAMINGS[framing].delimits) {
      const usable = Object.entries(FRAMINGS).flatMap(([name, each]) => each.delimits ? name : []);
      refuse(
        "framing",
        `${framing} does not mark where a frame ends, so it needs udp://; ` +
          `on a stream of bytes use kiss, ${usable.join(", ")}`,
      );
    }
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
