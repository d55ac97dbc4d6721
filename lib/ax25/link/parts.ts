import type { ChannelUser } from "./channel_access.ts";
import type { LateFrameGuard } from "./late_frames.ts";
import type { Outbox } from "./outbox.ts";
import type { RoundTrip } from "./round_trip.ts";
import type { SendWindow } from "./send_window.ts";
import type { LinkSettings } from "./settings.ts";
import type { Terms } from "./terms.ts";
import type { Tuning } from "./tuning.ts";

/** What the parts of one link share, and what outlasts a reset. */
export interface LinkParts {
  settings: LinkSettings;
  terms: Terms;
  readonly out: Outbox;
  readonly window: SendWindow;
  readonly roundTrip: RoundTrip;
  readonly tuning: Tuning;
  readonly guard: LateFrameGuard;
  readonly channel: ChannelUser;
}
