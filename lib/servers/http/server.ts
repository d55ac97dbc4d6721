import { throttledLog } from "../../base/throttled_log.ts";
import type { Station } from "../../station/station.ts";
import type { Server } from "../common/server.ts";
import { answerApi } from "./api.ts";
import { PAGE_FILES } from "./page_files.ts";
import { errorReply, HttpError, type HttpRequest, json, type Reply, serveRequest } from "./http.ts";
import { Guard } from "./guard.ts";
import type { HttpSettings } from "./descriptor.ts";
import { renderView } from "./views/render.ts";
import { Dashboard, type DashboardOptions } from "./model/dashboard.ts";

const REFUSAL_LOG_INTERVAL_MS = 10_000;

/** The part of a `ServerContext` that the dashboard needs. `ax monitor` builds one too. */
interface HttpContext extends Omit<DashboardOptions, "ports"> {
  readonly station: Station;
  readonly settings: HttpSettings;
  log(message: string): void;
}

/** The dashboard, with its API, event stream and metrics. Nothing in it can transmit. */
export function httpServer({ station, settings, log, replay, names }: HttpContext): Server {
  const { clock } = station;
  const guard = new Guard(settings);
  const dashboard = new Dashboard(station, { ports: settings.ports, replay, names });
  const logRefusal = throttledLog(log, clock, REFUSAL_LOG_INTERVAL_MS);

  function route(request: HttpRequest): Reply {
    const url = guard.admit(request);
    // The page's files need no token: they hold no station data, and the page prompts for it.
    const file = PAGE_FILES.get(url.pathname);
    if (file) return file;
    guard.authorize(request);
    if (!url.pathname.startsWith("/view/")) return answerApi(dashboard, url, request, clock);
    const view = renderView(dashboard, url);
    if (!view) throw new HttpError(404, "there is no such view");
    return json(view);
  }

  function answer(request: HttpRequest): Reply {
    try {
      return route(request);
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      const { status, message } = error;
      const isSuspect = status === 403 || status === 401 && request.header("authorization");
      if (isSuspect) logRefusal(`refused ${request.client.origin.name}: ${message}`, "refusal");
      return errorReply(error);
    }
  }

  return {
    quiet: true,
    scheme: "http://",
    serve: (client) => serveRequest(client, clock, answer),
    close: () => dashboard.close(),
  };
}
