import { RecentMap } from "../../base/recent_map.ts";
import { refusalLog } from "../../base/throttled_log.ts";
import { HeardList } from "../heard/heard.ts";
import { PortNumbers } from "../../station/port_numbers.ts";
import type { App } from "../../station/station.ts";
import { checkedApp } from "../../station/apps/checked_app.ts";
import { readPage } from "../info/info.ts";
import type { Written } from "../../base/schema.ts";
import { NODE_SETTINGS } from "./descriptor.ts";
import { type Caller, UserCount } from "./user_count.ts";
import { reply } from "./replies.ts";
import { runShell } from "./commands.ts";
import { setPassword } from "./sysop_access.ts";
import { UserInput } from "./user_input.ts";
import type { NodeContext } from "./context.ts";

/** How many stations are remembered for MHEARD where the station keeps no list. */
const HEARD_SIZE = 100;

/** @internal Derived from the descriptor. */
type NodeOptions = Written<typeof NODE_SETTINGS>;

/**
 * The command line of a packet node, from which users call stations, other nodes and apps.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { node } from "@ax25/ax/apps";
 *
 * const station = await Station.open({ call: "N0CALL", ports: { vhf: "/dev/ttyUSB0" } });
 * station.addApp(node, { settings: { info: "This node is run by N0CALL." } });
 * ```
 */
export const node: App<NodeOptions> = checkedApp(
  "node",
  NODE_SETTINGS,
  (settings, context) => {
    const { station, log } = context;
    if (settings.infofile !== undefined) readPage(settings.infofile);
    const userCount = station.services.get(UserCount);
    const ports = station.services.get(PortNumbers);
    const logRefusal = refusalLog(log, station.clock);
    const hasRoom = (caller: Caller): boolean => {
      const limit = userCount.limitFor(caller, settings);
      if (limit) logRefusal(caller.remote, limit);
      return !limit;
    };
    const paths = new RecentMap<string, NodeContext["path"]>(settings.users);
    setPassword(context, settings.password);
    const ownList = station.services.find(HeardList)
      ? undefined
      : new HeardList(station, HEARD_SIZE, log, { inMemory: true });
    return {
      accept({ remote, port, via, node }): boolean {
        paths.set(`${remote} ${port.name}`, { via, node });
        return hasRoom({ remote, sysop: port.sysop && !node, guest: false });
      },
      async serve(caller): Promise<void> {
        if (!hasRoom(caller)) {
          return await caller.writeLine(reply(station, "Sorry, the node is busy."));
        }
        const session = station.sessions.open(caller);
        using _counted = userCount.add(session);
        const gone = new AbortController();
        caller.closed.then(() => gone.abort());
        const path = paths.get(`${caller.remote} ${caller.port}`) ?? { via: [] };
        const user = { session, path, signal: gone.signal, invalidLines: 0, wrongAnswers: 0 };
        await runShell({
          ...context,
          settings,
          ports,
          ownList,
          input: new UserInput(caller),
          ...user,
        });
      },
      stop: (): void => ownList?.close(),
    };
  },
);
