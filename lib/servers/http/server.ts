import { throttledLog } from "../../base/throttled_log.ts";
import type { Station } from "../../station/station.ts";
import type { Server } from "../common/server.ts";
import { answerApi } from "./api.ts";
import { ASSETS } from "./assets.ts";
import { exchange, type HttpRequest, type Reply } from "./exchange.ts";
import { Guard } from "./guard.ts";
import { json, Refusal, refused } from "./replies.ts";
import type { HttpSettings } from "./settings.ts";
import { renderView } from "./views/mod.ts";
import { Watch, type WatchOptions } from "./watch.ts";

const REFUSAL_LOG_INTERVAL = 10_000;

/** The part of a server's context that the dashboard needs, which a monitor can give too. */
export interface HttpContext extends Omit<WatchOptions, "ports"> {
  readonly station: Station;
  readonly settings: HttpSettings;
  log(message: string): void;
}

/** The dashboard, with its API, event stream and metrics. Nothing in it can transmit. */
export function httpServer({ station, settings, log, replay, names }: HttpContext): Server {
  const { clock } = station;
  const guard = new Guard(settings);
  const watch = new Watch(station, { ports: settings.ports, replay, names });
  const logRefusal = throttledLog(log, clock, REFUSAL_LOG_INTERVAL);

  function route(request: HttpRequest): Reply {
    const url = guard.admit(request);
    // The page's files tell nothing of the station, and it is the page that asks for the token.
    const asset = ASSETS.get(url.pathname);
    if (asset) return asset;
    guard.authorize(request);
    if (url.pathname.startsWith("/view/")) return json(renderView(watch, url));
    return answerApi(watch, url, request, clock);
  }

  function answer(request: HttpRequest): Reply {
    try {
      return route(request);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const { status, message } = error;
      const isSuspect = status === 403 || status === 401 && request.header("authorization");
      if (isSuspect) logRefusal(`refused ${request.client.origin.name}: ${message}`, "refusal");
      return refused(error);
    }
  }

  return {
    quiet: true,
    scheme: "http://",
    serve: (client) => exchange(client, clock, answer),
    close: () => watch.close(),
  };
}
