import type { Connection } from "../../ax25/connection/connection.ts";
import type { Address } from "../../ax25/frame/address.ts";
import type { RunningApp } from "../../station/app.ts";
import { LoopGuard } from "../../station/loop_guard/loop_guard.ts";
import { callOwnApp } from "../../station/apps/own_app.ts";
import type { Visit } from "./visit.ts";

/**
 * The other apps that a user may reach: those that could be called on the port that it came in by.
 * A user on no port, as by telnet, gets those that are not kept to some ports.
 */
export function reachableApps({ station, name: own, session }: Visit): RunningApp[] {
  const port = station.ports.get(session.connection.port);
  return station.apps.filter(({ name, addresses }) => {
    if (name === own) return false;
    if (session.sysop) return true;
    if (!port) return addresses.size === station.ports.size;
    return addresses.has(port.name) && (port.settings.apps?.includes(name) ?? true);
  });
}

export function addressOf({ addresses }: RunningApp, { session }: Visit): Address | undefined {
  return addresses.get(session.connection.port) ?? addresses.values().next().value;
}

/** The app that has a name, an alias or an address. */
export function findApp(word: string, visit: Visit): RunningApp | undefined {
  return reachableApps(visit).find((app) =>
    [app.name, app.alias, addressOf(app, visit)]
      .some((name) => name && `${name}`.toUpperCase() === word.toUpperCase())
  );
}

/** Starts an app for the user, and gives the user's end of it. */
export function callApp(app: RunningApp, visit: Visit, sysop: boolean): Connection {
  const { station, station: { ports }, session, session: { connection: caller }, path } = visit;
  const { remote, guest } = caller;
  const local = addressOf(app, visit) ?? caller.local;
  // An accept hook is always told a port, so one stands in where the user came by none.
  const port = ports.get(caller.port) ?? ports.values().next().value;
  const ends = { local, remote, port: caller.port, sysop, guest };
  return callOwnApp(app, ends, port && { ...path, port }, (appEnd) => {
    station.sessions.open(appEnd).parent = session;
    LoopGuard.share(caller, appEnd);
  });
}
