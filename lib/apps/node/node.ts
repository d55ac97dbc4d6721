import type { Connection } from "../../core/connection.ts";
import { RecentMap } from "../../core/recent_map.ts";
import { HeardList, heardListOf } from "../../services/heard.ts";
import { portNumbersOf } from "../../services/port_numbers.ts";
import type { App } from "../../station/station.ts";
import { checkedApp } from "../checked_app.ts";
import { readPage } from "../info.ts";
import { NODE_SETTINGS, type Written } from "../settings.ts";
import { reply } from "./replies.ts";
import { type Sessions, sessionsOf } from "./sessions.ts";
import { runShell } from "./shell.ts";
import { setPassword } from "./sysop_access.ts";
import { Typing } from "./typing.ts";
import type { NodeSettings, Visit } from "./visit.ts";

/** How many stations are remembered for MHEARD where the station keeps no list. */
const HEARD_SIZE = 100;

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
export const node: App<Written<typeof NODE_SETTINGS>> = checkedApp(
  "node",
  NODE_SETTINGS,
  (settings, context) => {
    const { station, log } = context;
    if (settings.infofile !== undefined) readPage(settings.infofile);
    const [sessions, ports] = [sessionsOf(station), portNumbersOf(station)];
    const paths = new RecentMap<string, Visit["path"]>(settings.users);
    setPassword(context, settings.password);
    const ownList = heardListOf(station)
      ? undefined
      : new HeardList(station, HEARD_SIZE, log, { inMemory: true });
    return {
      accept({ remote, port, via, node }): boolean {
        paths.set(`${remote} ${port.name}`, { via, node });
        return hasRoom({ remote, sysop: port.sysop && !node, guest: false }, sessions, settings);
      },
      async serve(caller): Promise<void> {
        if (!hasRoom(caller, sessions, settings)) {
          return await caller.writeLine(reply(station, "Sorry, the node is busy."));
        }
        using session = sessions.open(caller);
        const gone = new AbortController();
        caller.closed.then(() => gone.abort());
        const path = paths.get(`${caller.remote} ${caller.port}`) ?? { via: [] };
        const user = { session, path, signal: gone.signal, nonsense: 0, wrongAnswers: 0 };
        await runShell({
          ...context,
          settings,
          ports,
          ownList,
          typing: new Typing(caller),
          ...user,
        });
      },
      stop: (): void => ownList?.close(),
    };
  },
);

/**
 * A user keeps its callsign from node to node, so the limit for each one also ends a loop. Guests,
 * whose names are unproven, count apart and get half the places at most.
 */
function hasRoom(
  { remote, sysop, guest }: Pick<Connection, "remote" | "sysop" | "guest">,
  { all }: Sessions,
  { users, peruser }: NodeSettings,
): boolean {
  const alike = all.filter(({ caller }) => caller.guest === guest);
  if (guest && alike.length >= users / 2) return false;
  const own = alike.filter(({ caller }) => caller.remote.call === remote.call);
  return sysop || all.length < users && own.length < peruser;
}
