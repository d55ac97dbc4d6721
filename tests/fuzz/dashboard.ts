import assert from "node:assert/strict";
import { Station, type StationEvent } from "@ax25/ax";
import { VirtualClock } from "@ax25/ax/sim";
import { answerApi } from "../../lib/servers/http/api.ts";
import { HttpError, type HttpRequest } from "../../lib/servers/http/http.ts";
import { renderView } from "../../lib/servers/http/views/render.ts";
import { Dashboard } from "../../lib/servers/http/model/dashboard.ts";
import { Wire } from "../station/wire.ts";
import type { Dice } from "./dice.ts";
import { hostilePackets } from "./traffic.ts";

const PAGES = ["live", "ports", "heard", "links", "links?id=1", "nodes?find=N0"].map((view) =>
  `/view/${view}`
);
const API = ["station", "summary", "positions", "connections/1", "frames?count=9&filter=type UI"];

/** The dashboard's pages and API after hostile traffic, asked for soundly and not. */
export async function dashboard(dice: Dice) {
  const [clock, wire, events] = [new VirtualClock(), new Wire(), [] as StationEvent[]];
  const ports = { vhf: { interface: wire, quality: 200 } };
  const station = await Station.open({
    call: "N0CALL",
    clock,
    ports,
    onEvent: (event) => events.push(event),
  });
  const model = new Dashboard(station, {});
  const get = (path: string) => {
    const url = new URL(`http://localhost/${path.slice(1)}`);
    if (path.startsWith("/view/")) return JSON.stringify(renderView(model, url));
    return `${answerApi(model, url, {} as HttpRequest, clock).body}`;
  };
  await clock.run(async () => {
    await using _station = station;
    for (const { frame, time } of hostilePackets(dice, 150)) wire.put({ frame, time });
    await clock.advance("10s");
    for (const path of PAGES) {
      // A link may hold the name of an object, which can be anything.
      assert.doesNotMatch(get(path), /<script|=\\"(?!#)[^"]*(NaN|Infinity)/, path);
    }
    for (const line of get("/metrics").trimEnd().split("\n")) {
      assert.match(line, /^#|^\w+(\{.*\})? -?[\d.e+-]+$/);
    }
    for (const path of [...API.map((route) => `/api/${route}`), ...PAGES]) {
      try {
        JSON.parse(get(path.replace(/(?<=\?).*/, (query) => dice.reworded(query))));
      } catch (error) {
        if (!(error instanceof HttpError)) throw error;
      }
    }
    model.close();
  });
  for (const { type, error } of events) if (type === "error") throw error;
}
