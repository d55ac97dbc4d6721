import { systemClock } from "../../../lib/base/clock.ts";
import { messageOf } from "../../../lib/base/errors.ts";
import { RateLimit } from "../../../lib/features/common/rate_limit.ts";
import type { Report } from "../../../lib/station/events.ts";

const MAX_LINES_PER_MINUTE = 10;

/** A script's forgotten promise or timer is outside any call, and would end the process. */
export function surviveStrayErrors(report: Report): void {
  const lines = new RateLimit(MAX_LINES_PER_MINUTE);
  let omitted = 0;
  const survive = (event: Event, error: unknown): void => {
    event.preventDefault();
    const now = systemClock.now();
    if (!lines.take("", now)) return void omitted++;
    const notes = [
      omitted > 0 ? ` (${omitted} before it were left out)` : "",
      lines.allows("", now) ? "" : " (more are left out for up to a minute)",
    ];
    omitted = 0;
    const message = `nothing caught an error: ${messageOf(error)}${notes.join("")}`;
    report({ type: "error", message, error });
  };
  addEventListener("unhandledrejection", (event) => survive(event, event.reason));
  addEventListener("error", (event) => survive(event, event.error));
}
