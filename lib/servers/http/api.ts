import type { Clock } from "../../base/clock.ts";
import { UsageError } from "../../base/errors.ts";
import type { Matcher } from "../../ax25/frame/matchers.ts";
import { heardRecord } from "../../features/heard/table.ts";
import { parseFilter } from "../../analysis/text/filter.ts";
import type { StationView } from "../common/station_view.ts";
import { frameEvents, MAX_FRAMES } from "./model/frame_log.ts";
import { HttpError, type HttpRequest, json, type Reply, reply } from "./http.ts";
import { metricsText } from "./metrics.ts";
import type { Dashboard } from "./model/dashboard.ts";

/** Bounds the work, since each reader's filter runs on every frame. */
const MAX_FILTER_LENGTH = 1024;
const DEFAULT_COUNT = 100;

/** Answers a request for `/metrics` or `/api/...`. */
export function answerApi(
  dashboard: Dashboard,
  url: URL,
  request: HttpRequest,
  clock: Clock,
): Reply {
  const { pathname, searchParams: query } = url;
  const { frames } = dashboard;
  switch (pathname) {
    case "/metrics":
      return reply("text/plain; version=0.0.4", metricsText(dashboard));
    case "/api/station":
      return json(stationRecord(dashboard.view()));
    case "/api/summary":
      return json({ ...dashboard.diagnosis.summary(), occupancy: dashboard.occupancy() });
    case "/api/positions":
      return json(
        dashboard.positions.list().map((each) => ({
          ...each,
          time: each.time && new Date(each.time),
        })),
      );
    case "/api/frames": {
      const found = frames.latest(countOf(query, DEFAULT_COUNT), filterOf(query));
      return reply("application/json", `[${found.map((frame) => frame.json).join(",\n")}]\n`);
    }
    case "/api/events": {
      const filter = filterOf(query);
      const [oldest] = frames.latest(countOf(query, 0), filter);
      const seen = Number(/^\d+$/.exec(request.header("last-event-id") ?? "")?.[0]);
      // An id above the latest dates from before a restart, and is ignored.
      const next = seen <= frames.last ? seen + 1 : oldest?.id ?? frames.last + 1;
      const events = frameEvents(frames, { next, filter }, clock, request.signal);
      return reply("text/event-stream", events);
    }
  }
  const [, id] = /^\/api\/connections\/(\d+)$/.exec(pathname) ?? [];
  if (!id) throw new HttpError(404, "there is no such route; try / or /api/station");
  const ladder = dashboard.diagnosis.ladder(Number(id));
  if (!ladder) throw new HttpError(404, "there is no such connection; /api/summary lists them");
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

function countOf(query: URLSearchParams, fallback: number): number {
  const text = query.get("count") ?? `${fallback}`;
  if (/^\d+$/.test(text) && Number(text) <= MAX_FRAMES) return Number(text);
  throw new HttpError(400, `count takes a whole number from 0 to ${MAX_FRAMES}`);
}

function filterOf(query: URLSearchParams): Matcher | undefined {
  const text = query.get("filter") ?? "";
  if (text.length > MAX_FILTER_LENGTH) {
    throw new HttpError(400, `a filter may have at most ${MAX_FILTER_LENGTH} characters`);
  }
  try {
    return text.trim() === "" ? undefined : parseFilter(text);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const [, column] = /column (\d+)/.exec(error.message) ?? [];
    throw new HttpError(400, error.message, column ? { column: Number(column) } : {});
  }
}
