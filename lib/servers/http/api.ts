import type { Clock } from "../../base/clock.ts";
import { UsageError } from "../../base/errors.ts";
import type { Matcher } from "../../ax25/frame/matchers.ts";
import { heardRecord } from "../../features/heard/record.ts";
import { parseFilter } from "../../analysis/text/filter.ts";
import type { StationView } from "../common/station_view.ts";
import { frameEvents } from "./events.ts";
import type { HttpRequest, Reply } from "./exchange.ts";
import { MAX_FRAMES } from "./frame_log.ts";
import { metricsText } from "./metrics.ts";
import { json, Refusal, reply } from "./replies.ts";
import type { Watch } from "./watch.ts";

/** Every frame is tried against each reader's filter. */
const MAX_FILTER = 1024;
const USUAL_COUNT = 100;

/** The answer of the documented route at a URL. */
export function answerApi(watch: Watch, url: URL, request: HttpRequest, clock: Clock): Reply {
  const { pathname, searchParams: query } = url;
  const { frames } = watch;
  switch (pathname) {
    case "/metrics":
      return reply("text/plain; version=0.0.4", metricsText(watch));
    case "/api/station":
      return json(stationRecord(watch.view()));
    case "/api/summary":
      return json({ ...watch.diagnosis.summary(), occupancy: watch.occupancy() });
    case "/api/positions":
      return json(
        watch.positions.list().map((each) => ({ ...each, time: each.time && new Date(each.time) })),
      );
    case "/api/frames": {
      const found = frames.latest(countOf(query, USUAL_COUNT), filterOf(query));
      return reply("application/json", `[${found.map((frame) => frame.json).join(",\n")}]\n`);
    }
    case "/api/events": {
      const filter = filterOf(query);
      const [oldest] = frames.latest(countOf(query, 0), filter);
      const seen = Number(/^\d+$/.exec(request.header("last-event-id") ?? "")?.[0]);
      // A number that is yet to come is from before a restart.
      const next = seen <= frames.last ? seen + 1 : oldest?.id ?? frames.last + 1;
      const events = frameEvents(frames, { next, filter }, clock, request.signal);
      return reply("text/event-stream", events);
    }
  }
  const [, id] = /^\/api\/connections\/(\d+)$/.exec(pathname) ?? [];
  if (!id) throw new Refusal(404, "there is no such route; try / or /api/station");
  const ladder = watch.diagnosis.ladder(Number(id));
  if (!ladder) throw new Refusal(404, "there is no such connection; /api/summary lists them");
  return json(ladder);
}

/** Times and paths are written as in every other JSON that ax gives. */
function stationRecord(view: StationView): object {
  return {
    ...view,
    time: new Date(view.time),
    heard: view.heard.map(heardRecord),
    sessions: view.sessions.map((session) => ({ ...session, since: new Date(session.since) })),
  };
}

function countOf(query: URLSearchParams, usual: number): number {
  const text = query.get("count") ?? `${usual}`;
  if (/^\d+$/.test(text) && Number(text) <= MAX_FRAMES) return Number(text);
  throw new Refusal(400, `count takes a whole number from 0 to ${MAX_FRAMES}`);
}

function filterOf(query: URLSearchParams): Matcher | undefined {
  const text = query.get("filter") ?? "";
  if (text.length > MAX_FILTER) {
    throw new Refusal(400, `a filter may have at most ${MAX_FILTER} characters`);
  }
  try {
    return text.trim() === "" ? undefined : parseFilter(text);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const [, column] = /column (\d+)/.exec(error.message) ?? [];
    throw new Refusal(400, error.message, column ? { column: Number(column) } : {});
  }
}
